import { afterAll, beforeAll, beforeEach, describe, expect, test } from "vitest";
import { CALLEE, CALLER, CALLER_TEXT, calleeWith, openProject } from "./project.js";

const unhandled = (errorName) => ({
  code: "checked-errors/no-unhandled-errors",
  underlined: "parsePrice(text)",
  message: expect.stringContaining(errorName),
});

describe.each(["projectService: true", "project: true"])("in an editor, with %s", (parserOptions) => {
  let editor, close;
  beforeAll(async () => ({ editor, close } = await openProject({ parserOptions })));
  afterAll(() => close());
  beforeEach(async () => {
    await editor.edit(CALLEE, calleeWith("@throws {FormatError}"));
    await editor.edit(CALLER, CALLER_TEXT);
  });

  async function applyQuickFix(title) {
    const [diagnostic] = await editor.diagnostics(CALLER);
    const fixes = await editor.quickFixes(CALLER, diagnostic);
    await editor.run(fixes.find((fix) => fix.title.startsWith(title)));
  }

  test("a squiggle appears on the call", async () => {
    expect(await editor.diagnostics(CALLER)).toMatchObject([unhandled("FormatError")]);
  });

  test("the quick fix that declares the error removes the squiggle", async () => {
    await applyQuickFix("Declare it");
    expect(editor.textOf(CALLER)).toContain("/** @throws {FormatError} */\nexport function total");
    expect(await editor.diagnostics(CALLER)).toEqual([]);
  });

  test("the quick fix that catches the error removes the squiggle", async () => {
    await applyQuickFix("Catch it");
    expect(editor.textOf(CALLER)).toMatch(/try \{\s+return 2 \* parsePrice\(text\);\s+\} catch/);
    expect(await editor.diagnostics(CALLER)).not.toContainEqual(expect.objectContaining(unhandled("FormatError")));
  });

  test("fix-on-save leaves the squiggle", async () => {
    await editor.fixOnSave(CALLER);
    expect(editor.textOf(CALLER)).toBe(CALLER_TEXT);
    expect(await editor.diagnostics(CALLER)).toMatchObject([unhandled("FormatError")]);
  });

  test("the caller follows a tag that is changed, removed and put back in another unsaved file", async () => {
    await editor.edit(CALLEE, calleeWith("@throws {StockError}"));
    expect(await editor.diagnostics(CALLER)).toMatchObject([unhandled("StockError")]);
    await editor.edit(CALLEE, calleeWith("Cannot fail."));
    expect(await editor.diagnostics(CALLER)).toEqual([]);
    await editor.edit(CALLEE, calleeWith("@throws {FormatError}"));
    expect(await editor.diagnostics(CALLER)).toMatchObject([unhandled("FormatError")]);
  });

  test("a tag that is typed key by key covers the call once it is whole", async () => {
    const tag = "@throws {FormatError}";
    let diagnostics;
    for (let length = 0; length <= tag.length; length++) {
      diagnostics = await editor.edit(CALLER, CALLER_TEXT.replace("export", `/** ${tag.slice(0, length)} */\nexport`));
    }
    expect(diagnostics).toEqual([]);
  });
});
