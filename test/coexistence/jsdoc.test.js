import jsdoc from "eslint-plugin-jsdoc";
import { describe, expect, test } from "vitest";
import { callerWith, createProject, recommended, UNCHECKED_PLACES } from "./project.js";

const { reporters } = createProject();

/** What a user adds. Each part is needed only for the tags that the tests below pair it with. */
const DEFINE_TAGS = { rules: { "jsdoc/check-tag-names": ["warn", { definedTags: ["unchecked", "rejects"] }] } };
const ALLOW_NO_BRACES = { rules: { "jsdoc/require-throws-type": "off" } };
const ALLOW_NO_IMPORT = { rules: { "jsdoc/no-undefined-types": "off" } };
const ALLOW_EXCEPTION = { settings: { jsdoc: { tagNamePreference: { exception: "exception" } } } };

const presetOf = (name) => [recommended, jsdoc.configs[`flat/${name}`], { rules: { "jsdoc/require-returns": "off" } }];

describe("beside the recommended-typescript preset of eslint-plugin-jsdoc", () => {
  const preset = presetOf("recommended-typescript");

  test("a caller with no tag is still reported", async () => {
    expect(await reporters(callerWith("No tag."), preset)).toEqual(["checked-errors/no-unhandled-errors"]);
  });

  test.each(["@throws {FormatError}", '@throws {import("./prices.js").FormatError} if empty'])(
    "%s needs no setting",
    async (tag) => {
      expect(await reporters(callerWith(tag), preset)).toEqual([]);
    },
  );

  test.each([
    ["@rejects {FormatError}", "check-tag-names", DEFINE_TAGS],
    ["@exception {FormatError}", "check-tag-names", ALLOW_EXCEPTION],
    ["@throws {@link FormatError} if empty", "require-throws-type", ALLOW_NO_BRACES],
    ["@throws `FormatError` if empty", "require-throws-type", ALLOW_NO_BRACES],
    ["@throws FormatError if empty", "require-throws-type", ALLOW_NO_BRACES],
  ])("%s needs a setting for %s", async (tag, rule, setting) => {
    expect(await reporters(callerWith(tag), preset)).toEqual([`jsdoc/${rule}`]);
    expect(await reporters(callerWith(tag), [...preset, setting])).toEqual([]);
  });

  test.each(Object.entries(UNCHECKED_PLACES))("@unchecked on %s has to be a defined tag", async (_, code) => {
    expect(await reporters(code, preset)).toEqual(["jsdoc/check-tag-names"]);
    expect(await reporters(code, [...preset, DEFINE_TAGS])).toEqual([]);
  });

  test("@unchecked with a class in braces needs no more than that", async () => {
    const code = callerWith("@unchecked {FormatError} the text is a constant");
    expect(await reporters(code, [...preset, DEFINE_TAGS])).toEqual([]);
  });
});

test("beside its recommended preset, a class that is not imported needs no-undefined-types off", async () => {
  const code = callerWith("@throws {FormatError}");
  expect(await reporters(code, presetOf("recommended"))).toEqual(["jsdoc/no-undefined-types"]);
  expect(await reporters(code, [...presetOf("recommended"), ALLOW_NO_IMPORT])).toEqual([]);
});

test("beside its recommended-tsdoc preset, {@link} needs no setting", async () => {
  expect(await reporters(callerWith("@throws {@link FormatError} if empty"), presetOf("recommended-tsdoc"))).toEqual(
    [],
  );
});
