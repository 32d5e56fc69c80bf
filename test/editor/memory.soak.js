import { expect, onTestFinished, test } from "vitest";
import { CALLEE, CALLER, calleeWith, openProject } from "./project.js";

const WARM_UP_EDITS = 20;

// The heap grows by some 2 MB with no rule on. Keeping each program would cost nearly half a megabyte an edit.
const ALLOWED_GROWTH = 10 * 2 ** 20;

const KEEP_EVERY_PROGRAM = `{
  plugins: { leak: { rules: { programs: { create({ sourceCode }) {
    (globalThis.programs ??= []).push(sourceCode.parserServices.program);
    return {};
  } } } } },
  rules: { "leak/programs": "error" },
}`;

/** Each edit changes a tag, so that it makes a new program and both files are analysed again. */
async function heapGrowthOver(edits, options) {
  const { editor, close } = await openProject(options);
  onTestFinished(close);
  let before;
  for (let edit = 0; edit < WARM_UP_EDITS + edits; edit++) {
    if (edit === WARM_UP_EDITS) before = await editor.heap();
    const name = edit % 2 === 0 ? "StockError" : "FormatError";
    await editor.edit(CALLEE, calleeWith(`@throws {${name}} since edit ${edit}`));
    expect(await editor.diagnostics(CALLER)).toMatchObject([{ message: expect.stringContaining(name) }]);
  }
  return (await editor.heap()) - before;
}

test("memory stays flat over 200 edits", async () => {
  expect(await heapGrowthOver(200)).toBeLessThan(ALLOWED_GROWTH);
});

test("the measure shows a rule that keeps old programs, in a fifth of those edits", async () => {
  expect(await heapGrowthOver(40, { extraConfig: KEEP_EVERY_PROGRAM })).toBeGreaterThan(ALLOWED_GROWTH);
});
