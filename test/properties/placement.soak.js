// The cases are written inside functions. Here each function's statements are put where no function is around them.
import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { expect, it } from "vitest";
import plugin from "../../src/index.ts";
import { parseCase } from "../support/case-files.js";
import { lint, programOf } from "../support/program.js";

const FOLDER = path.join(import.meta.dirname, "../rules");
const RULES = Object.fromEntries(Object.keys(plugin.rules).map((rule) => [rule, []]));

const texts = fs
  .readdirSync(FOLDER)
  .filter((name) => name.endsWith(".cases"))
  .flatMap((name) =>
    fs
      .readFileSync(path.join(FOLDER, name), "utf8")
      .split(/^=== .*\n/m)
      .slice(1),
  )
  .flatMap((block) => parseCase("", block, []).files["main.ts"] ?? []);

/** The text with each exported function replaced by its parameters and its body. */
function unwrapped(text, place) {
  const file = ts.createSourceFile("main.ts", text, ts.ScriptTarget.Latest, true);
  const parts = file.statements.map((statement) => {
    const held = ts.isVariableStatement(statement) ? statement.declarationList.declarations[0].initializer : statement;
    if (!statement.getText().startsWith("export") || !ts.isFunctionLike(held) || !held.body)
      return statement.getFullText();
    const variables = held.parameters.map(
      ({ name, type }) => `var ${name.getText()}: ${type?.getText() ?? "unknown"};`,
    );
    const body = ts.isBlock(held.body) ? held.body.getText().slice(1, -1) : `${held.body.getText()};`;
    return `\n${place([...variables, body.replaceAll(/\breturn (?=[\w(])/g, "")].join("\n"))}`;
  });
  return parts.join("");
}

it.each([
  ["at the top level", (code) => code],
  ["in a static block", (code) => `(class { static { ${code}\n} });`],
])(
  "no rule crashes on code %s",
  (_, place) => {
    const files = Object.fromEntries(texts.map((text, index) => [`${index}/main.ts`, unwrapped(text, place)]));
    const program = programOf(files);
    const crashes = [];
    let reports = 0;
    for (const name of Object.keys(files)) {
      try {
        reports += lint(program, name, RULES, { builtins: ["parsing", "io"] }).filter(({ fatal }) => !fatal).length;
      } catch (error) {
        crashes.push(`${error.stack.split("\n    at ").slice(0, 4).join(" < ")}\n${files[name]}`);
      }
    }
    expect(crashes).toEqual([]);
    expect(reports).toBeGreaterThan(texts.length);
  },
  180_000,
);
