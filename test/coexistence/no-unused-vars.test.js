import tseslint from "typescript-eslint";
import { describe, expect, test } from "vitest";
import { callerWith, createProject, recommended } from "./project.js";

const { lint } = createProject();

/** No tag names `StockError`, so it has to be reported each time. */
const importingCaller = (tag) => callerWith(tag).replace("{ parsePrice }", "{ FormatError, parsePrice, StockError }");

describe.each(["no-unused-vars", "@typescript-eslint/no-unused-vars"])("%s", (rule) => {
  const unusedVars = { plugins: { "@typescript-eslint": tseslint.plugin }, rules: { [rule]: "error" } };

  const unusedIn = async (code, configs) =>
    (await lint(code, configs)).map(({ ruleId, message }) => (ruleId === rule ? /'(\w+)'/.exec(message)[1] : message));

  test("reports a name that only a tag uses, when this plugin is off", async () => {
    expect(await unusedIn(importingCaller("@throws {FormatError}"), [unusedVars])).toEqual([
      "FormatError",
      "StockError",
    ]);
  });

  describe.each([
    ["before", [unusedVars, recommended]],
    ["after", [recommended, unusedVars]],
  ])("configured %s this plugin, counts as used", (_, configs) => {
    test.each([
      "@throws {FormatError}",
      "@throws {@link FormatError} if empty",
      "@throws `FormatError` if empty",
      "@throws FormatError if empty",
      "@throws if empty, with a FormatError",
      "@exception {FormatError}",
      "@unchecked {FormatError} the text is a constant",
    ])("the name in %s", async (tag) => {
      expect(await unusedIn(importingCaller(tag), configs)).toEqual(["StockError"]);
    });

    test.each([
      ['import type { FormatError } from "./prices.js";', "FormatError"],
      ['import { FormatError as BadPrice } from "./prices.js";', "BadPrice"],
      ['import * as prices from "./prices.js";', "prices.FormatError"],
      ['type Failure = import("./prices.js").FormatError;', "Failure"],
    ])("the name declared by %s", async (declaration, name) => {
      expect(await unusedIn(`${declaration}\n${callerWith(`@throws {${name}}`)}`, configs)).toEqual([]);
    });
  });

  test.each(Object.keys(recommended.rules))("needs no rule of this plugin but %s", async (only) => {
    const configs = [unusedVars, { plugins: recommended.plugins, rules: { [only]: "error" } }];
    expect(await unusedIn(importingCaller("@throws {FormatError}"), configs)).toEqual(["StockError"]);
  });
});
