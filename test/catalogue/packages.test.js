// The entries for packages whose tags or outcomes mislead, each beside the same declarations under a name with no entry.
import { describe } from "vitest";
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

const tagged = (name, exported, tag) =>
  twins(
    name,
    "no-unhandled-errors",
    exported,
    `export declare class SetupError extends Error {}\n/** @throws ${tag} */\nexport declare function ${exported}(): void;`,
    (callee) => `${callee}();`,
  );

describe("tags that name a class for a mistake in setting up", () => {
  runCases(
    [
      ["@aws-amplify/core", "getGlobalContext"],
      ["@sveltejs/kit", "redirect"],
      ["firebase-admin", "initializeApp"],
      ["hono", "getRuntime"],
      ["mongodb", "bulkWrite"],
    ].map(([name, exported]) => tagged(name, exported, "{SetupError}")),
  );
});

describe("tags in prose that describe misuse", () => {
  const names = `@angular/core @angular/forms @angular/router @firebase/ai @firebase/app @firebase/firestore
    @google-cloud/firestore @noble/hashes @reduxjs/toolkit @tanstack/query-core @vitest/runner date-fns es-toolkit sharp vitest`;
  runCases(names.split(/\s+/).map((name) => tagged(name, "make", "if an option is wrong")));
});

describe("outcomes whose failures arrive by another way", () => {
  const declarations = "export declare function send(): { data: string } | { error: Error };";
  runCases(
    ["@apollo/client", "@reduxjs/toolkit", "next-auth", "vue-router"].map((name) =>
      twins(name, "must-use-result", "send", declarations, (callee) => `${callee}();`),
    ),
  );
});
