// Whatever `no-unhandled-errors` calls dropped, once `io` is checked, `no-uncaught-errors` has to report by itself.
import { expect, it } from "vitest";
import { compilerErrors, lint, programOf } from "../support/program.js";

/** `$` stands for a promise. */
const WAYS = [
  "$;",
  "void $;",
  "using _held = { async [Symbol.dispose]() { await $; } };",
  "($ as unknown);",
  "flag && $;",
  "flag || $;",
  "flag ? $ : 0;",
  "(flag ? $ : undefined) ?? console.log();",
  "$, console.log();",
  "[$];",
  "[...[$]];",
  "await [$];",
  "await [1].map(() => $);",
  "await Promise.all([[$]]);",
  "await Promise.all([[1].map(() => $)]);",
  "for ($; flag; ) break;",
  "for (; flag; $) console.log();",
  "const _unused = $;",
  "const list = []; list.push($);",
  "$.then(console.log);",
  "$.finally(console.log);",
  "$.catch();",
  "Promise.resolve($);",
  "Promise.all([$]);",
  "new Promise((resolve) => resolve($));",
  "(async () => await $)();",
  "[1].forEach(() => $);",
  "Array.from([1], () => $);",
  "const tag = (_: TemplateStringsArray) => $; tag`text`;",
  "const vague = (): PromiseLike<void> => $; vague();",
  "const many = () => [$]; many();",
  "const many = () => [$]; await many();",
  "const counted = <T>(work: Promise<T>) => (work.finally(console.log), work); await counted($).catch(console.log);",
  "async function* steps() { try { yield 1; } finally { await $; } } steps().next();",
  "async function* steps() { try { yield 1; } finally { await $; } } const all = steps(); all.next().catch(console.log); all.return(undefined);",
  "using _held = { async [Symbol.dispose]() { await $; } };",
  "ok(1).map(async () => await $);",
];

const lineOf = (way, index) =>
  `export async function way${index}(flag: boolean) { console.log(flag); ${way.replaceAll("$", 'rm("file")')} }`;
const IMPORTS = 'import { rm } from "node:fs/promises"; import { ok } from "neverthrow";';

it("reports every promise that the other rule calls dropped", () => {
  const program = programOf({ "main.ts": [...WAYS.map(lineOf), IMPORTS].join("\n") }, { noUnusedLocals: false });
  const waysIn = (reports) => new Set(reports.map(({ line }) => WAYS[line - 1]));
  const checked = lint(program, "main.ts", { "no-unhandled-errors": [] }, { builtins: ["io"] });
  const dropped = waysIn(checked.filter(({ messageId }) => messageId === "floating"));
  const reported = waysIn(lint(program, "main.ts", { "no-uncaught-errors": [] }));
  expect(compilerErrors(program, "main.ts")).toEqual([]);
  expect(dropped.size).toBeGreaterThan(WAYS.length / 2);
  expect([...dropped].filter((way) => !reported.has(way))).toEqual([]);
  expect(WAYS.filter((way) => !reported.has(way))).toEqual([]);
});
