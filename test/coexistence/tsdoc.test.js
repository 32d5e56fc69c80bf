import tsdoc from "eslint-plugin-tsdoc";
import { describe, expect, test } from "vitest";
import { applySuggestion, callerWith, createProject, PRICES, recommended, UNCHECKED_PLACES } from "./project.js";

/** What a user puts in tsdoc.json, beside tsconfig.json. */
const TSDOC_JSON = {
  $schema: "https://developer.microsoft.com/json-schemas/tsdoc/v0/tsdoc.schema.json",
  tagDefinitions: [{ tagName: "@unchecked", syntaxKind: "block", allowMultiple: true }],
};

const configs = [recommended, { plugins: { tsdoc }, rules: { "tsdoc/syntax": "error" } }];
const plain = createProject({ "src/prices.ts": PRICES.replace("{FormatError}", "{@link FormatError}") });
const configured = createProject({ "tsdoc.json": TSDOC_JSON });

describe("beside eslint-plugin-tsdoc", () => {
  test.each(["{@link FormatError}", "`FormatError`", "FormatError"])("@throws %s needs no setting", async (name) => {
    expect(await plain.reporters(callerWith(`@throws ${name} if empty`), configs)).toEqual([]);
  });

  test.each(["@throws {FormatError}", "@unchecked {FormatError} the text is a constant"])(
    "%s is refused even with a tsdoc.json, for TSDoc has no types in braces",
    async (tag) => {
      expect(await configured.reporters(callerWith(tag), configs)).toEqual(["tsdoc/syntax"]);
    },
  );

  test.each(Object.entries(UNCHECKED_PLACES))("@unchecked on %s has to be in tsdoc.json", async (_, code) => {
    expect(await plain.reporters(code, configs)).toEqual(["tsdoc/syntax"]);
    expect(await configured.reporters(code, configs)).toEqual([]);
  });

  test.each([
    ["{@link FormatError}", []],
    ["{@link StockError}", ["checked-errors/no-unhandled-errors"]],
  ])("@unchecked %s waives that class only", async (name, expected) => {
    expect(await configured.reporters(callerWith(`@unchecked ${name} the text is a constant`), configs)).toEqual(
      expected,
    );
  });

  test.each(["{@link never}", "`never`"])("@throws %s promises what {never} does", async (name) => {
    expect(await plain.reporters(callerWith(`@throws ${name}`), configs)).toEqual([
      "checked-errors/no-unhandled-errors",
    ]);
  });

  test("in a project that writes {@link}, the suggested tag is valid TSDoc", async () => {
    const code = callerWith("No tag.");
    const [message] = await plain.lint(code, configs);
    const declared = applySuggestion(code, message, "declare");
    expect(declared).toContain("@throws {@link FormatError}");
    expect(await plain.reporters(declared, configs)).toEqual([]);
  });
});
