import path from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import { tsconfig, writeFiles } from "../compat/folders.js";
import { applySuggestion, callerWith, createProject, recommended } from "./project.js";

const TSCONFIG = tsconfig({ noUnusedLocals: true });
const { folder, lint, reporters } = createProject({ "tsconfig.json": TSCONFIG });
const { options } = ts.convertCompilerOptionsFromJson(TSCONFIG.compilerOptions, folder);

function compilerErrors(code) {
  const name = path.join(writeFiles(folder, { "src/compiled.ts": code }), "src/compiled.ts");
  const program = ts.createProgram([name], options);
  return program.getSemanticDiagnostics(program.getSourceFile(name)).map(({ messageText }) => messageText);
}

describe("under noUnusedLocals", () => {
  test("the compiler refuses an import that only a tag in braces uses", () => {
    const code = callerWith("@throws {FormatError}").replace("{ parsePrice }", "{ FormatError, parsePrice }");
    expect(compilerErrors(code)).toEqual(["'FormatError' is declared but its value is never read."]);
  });

  test("a tag needs no import, and still means that one class", async () => {
    expect(compilerErrors(callerWith("@throws {FormatError}"))).toEqual([]);
    expect(await reporters(callerWith("@throws {FormatError}"), [recommended])).toEqual([]);
    expect(await reporters(callerWith("@throws {StockError}"), [recommended])).toContain(
      "checked-errors/no-unhandled-errors",
    );
  });

  test.each(["declare", "catch"])("the %s suggestion compiles", async (suggestion) => {
    const code = callerWith("No tag.");
    const [message] = await lint(code, [recommended]);
    const edited = applySuggestion(code, message, suggestion);
    expect(compilerErrors(edited)).toEqual([]);
    expect(await reporters(edited, [recommended])).not.toContain("checked-errors/no-unhandled-errors");
  });

  test("removing a stale {@link} tag does not leave its import unused", async () => {
    const code = `import { StockError } from "./prices.js";

/**
 * Is free.
 * @throws when sold out, a {@link StockError}
 */
export function total(): number {
  return 0;
}
`;
    expect(compilerErrors(code)).toEqual([]);
    const [message] = await lint(code, [recommended]);
    expect(compilerErrors(applySuggestion(code, message, "remove"))).toEqual([]);
  });
});
