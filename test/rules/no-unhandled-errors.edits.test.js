// The exact place of each report and the exact text of each suggestion.
import { clearCaches } from "@typescript-eslint/parser";
import { RuleTester } from "@typescript-eslint/rule-tester";
import { afterAll, beforeAll, describe, it } from "vitest";
import rule from "../../src/rules/no-unhandled-errors.ts";

Object.assign(RuleTester, { afterAll, describe, it });

// The parser has one project service for a process, with the options of whichever test file came first.
beforeAll(clearCaches);
afterAll(clearCaches);

const parserOptions = {
  projectService: { allowDefaultProject: ["*.ts"], defaultProject: "../../tsconfig.json" },
  tsconfigRootDir: import.meta.dirname,
  disallowAutomaticSingleRunInference: true,
};
const HEAD = `class Late extends Error {}
/** @throws {Late} */
declare function send(): Promise<void>;
`;
const suggest = (messageId, output) => ({ messageId, output: HEAD + output });

new RuleTester({ languageOptions: { parserOptions } }).run("no-unhandled-errors", rule, {
  valid: [`${HEAD}export const quietly = () => send().catch(console.error);`],
  invalid: [
    {
      name: "a documented method, indented with tabs",
      code: `${HEAD}export class Post {\n\t/** Sends it. */\n\tasync run() {\n\t\tawait send(); // now\n\t}\n}`,
      errors: [
        {
          messageId: "unhandled",
          line: 7,
          column: 9,
          endColumn: 15,
          suggestions: [
            suggest(
              "declare",
              "export class Post {\n\t/**\n\t * Sends it.\n\t * @throws {Late}\n\t */\n\tasync run() {\n\t\tawait send(); // now\n\t}\n}",
            ),
            suggest(
              "catch",
              'export class Post {\n\t/** Sends it. */\n\tasync run() {\n\t\ttry {\n\t\t\tawait send(); // now\n\t\t} catch (cause) {\n\t\t\tthrow new Error("send failed", { cause });\n\t\t}\n\t}\n}',
            ),
          ],
        },
      ],
    },
    {
      name: "a dropped promise",
      code: `${HEAD}export async function run() {\n  void send();\n}`,
      errors: [
        {
          messageId: "floating",
          line: 5,
          column: 8,
          endColumn: 14,
          suggestions: [
            suggest("addAwait", "export async function run() {\n  await send();\n}"),
            suggest(
              "catch",
              'export async function run() {\n  void send().catch((cause: unknown) => {\n    console.error("send failed", cause);\n  });\n}',
            ),
          ],
        },
      ],
    },
  ],
});
