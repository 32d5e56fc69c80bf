// The entries for packages whose tags or outcomes mislead, each beside the same declarations under a name with no entry.
import { describe } from "vitest";
import { TAGS_OF_MISUSE } from "../../src/analysis/catalogue/packages.ts";
import { parseCase, runCases } from "../support/cases.js";

/** A case that is silent for the package, and reported for its twin. */
function twins(name, rule, exported, declarations, use) {
  const install = (folder) =>
    `--- file node_modules/${folder}/package.json\n{ "name": "${folder}", "types": "index.d.ts" }\n` +
    `--- file node_modules/${folder}/index.d.ts\n${declarations}\n`;
  const main = `import { ${exported} as listed } from "${name}";
import { ${exported} as twin } from "twin";
export function a() { ${use("listed")} }
export function b() { ${use("twin")} } // error\n`;
  return parseCase(`${name}: ${exported}`, main + install(name) + install("twin"), [rule]);
}

describe("outcomes whose failures arrive by another way", () => {
  const declarations = "export declare function send(): { data: string } | { error: Error };";
  runCases(
    ["@apollo/client", "@reduxjs/toolkit", "next-auth", "vue-router"].map((name) =>
      twins(name, "must-use-result", "send", declarations, (callee) => `${callee}();`),
    ),
  );
});

describe("tags that describe misuse", () => {
  const declarations = "/** @throws {Error} Invalid options */ export declare function make(): void;";
  runCases(
    Object.values(TAGS_OF_MISUSE)
      .flat()
      .map((name) => twins(name, "no-unhandled-errors", "make", declarations, (callee) => `${callee}();`)),
  );
});
