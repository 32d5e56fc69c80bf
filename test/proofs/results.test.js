// Each proof is run on all its inputs. Its near miss is reported, and really fails on one of them.
import * as neverthrow from "neverthrow";
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { compilerErrors, lint, programOf } from "../support/program.js";

const PRELUDE = `
import { err, ok, type Result } from "neverthrow";
export type Input = "a" | "b";
export const lost: unknown[] = [];
export const read = (input: Input): Result<number, string> => (input === "a" ? ok(1) : err("bad"));
export const query = (input: Input): { data: unknown[]; error: null } | { data: null; error: Error } =>
  input === "a" ? { data: [], error: null } : { data: null, error: new Error("bad") };
export function watch<T, E>(result: Result<T, E>): Result<T, E> {
  if (result.isErr()) lost.push(result.error);
  return result;
}
`;

const RETURNS = ": Result<number, string>";

// The body of a function of `input`, and the one change that makes a near miss of it.
const PROOFS = [
  {
    title: "an error type of never",
    rule: "must-use-result",
    body: `watch(read(input).orElse(() => ok(0)));`,
    miss: ["ok(0)", "read(input)"],
  },
  {
    title: "an unwrap with an error type of never",
    rule: "no-unchecked-unwrap",
    body: `return read(input).orElse(() => ok(0))._unsafeUnwrap();`,
    miss: ["ok(0)", "read(input)"],
  },
  {
    title: "a test before the unwrap",
    rule: "no-unchecked-unwrap",
    body: `const result = read(input); return !result.isOk() ? 0 : result._unsafeUnwrap();`,
    miss: ["isOk()", "isOk"],
  },
  {
    title: "a failure that is replaced by a success",
    rule: "no-unchecked-unwrap",
    body: `let result = read(input); if (result.isErr()) result = ok(0); return result._unsafeUnwrap();`,
    miss: ["ok(0)", "read(input)"],
  },
  {
    title: "a list that is filtered by a test",
    rule: "no-unchecked-unwrap",
    body: `return [read(input)].filter((each) => each.isOk()).map((each) => each._unsafeUnwrap());`,
    miss: ["each.isOk()", "each !== undefined"],
  },
  {
    title: "a success that is made on the spot",
    rule: "no-unchecked-unwrap",
    body: `return ok<string, string>(input)._unsafeUnwrap();`,
    miss: ["ok<", "err<"],
  },
  {
    title: "a cast that allows for nothing",
    rule: "no-unchecked-unwrap",
    body: `return (query(input).data as string[])?.length;`,
    miss: ["?.", "."],
  },
  {
    title: "a value that is narrowed to never",
    rule: "no-throw-in-result-function",
    returns: RETURNS,
    body: `if (input === "a" || input === "b") return ok(1); throw new Error(input satisfies never);`,
    miss: [
      ` || input === "b") return ok(1); throw new Error(input satisfies`,
      `) return ok(1); throw new Error(input as`,
    ],
  },
  {
    title: "the default of a switch with every case",
    rule: "no-throw-in-result-function",
    returns: RETURNS,
    body: `switch (input) { case "a": return ok(1); case "b": return ok(2); default: throw new Error("no"); }`,
    miss: ["return ok(2);", ""],
  },
  {
    title: "the code after a switch with every case",
    rule: "no-throw-in-result-function",
    returns: RETURNS,
    body: `switch (input) { case "a": case "b": return ok(1); } throw new Error("no");`,
    miss: ["return ok(1);", `if (input === "b") break; return ok(1);`],
  },
  {
    title: "the end of a chain of comparisons",
    rule: "no-throw-in-result-function",
    returns: RETURNS,
    body: `if (input === "a") return ok(1); if (input === "b") return ok(2); throw new Error("no");`,
    miss: ["return ok(2);", "void ok(2);"],
  },
  {
    title: "a callback that is run under a handler",
    rule: "no-throw-in-result-function",
    body: `try { [input].map(()${RETURNS} => { throw new Error("no"); }); } catch { return; }`,
    miss: ["catch { return; }", "catch (error) { throw error; }"],
  },
];

const sourceOf = ({ returns = "" }, body) => `${PRELUDE}export function subject(input: Input)${returns} { ${body} }`;

/** The inputs on which the code throws, or a failure is lost. */
function failingInputs(source) {
  const { outputText } = ts.transpileModule(source, { compilerOptions: { module: ts.ModuleKind.CommonJS } });
  return ["a", "b"].filter((input) => {
    const exported = {};
    new Function("exports", "require", outputText)(exported, () => neverthrow);
    return neverthrow.fromThrowable(exported.subject)(input).isErr() || exported.lost.length > 0;
  });
}

const versions = PROOFS.map((each, index) => ({
  ...each,
  proof: { name: `proof${index}.ts`, source: sourceOf(each, each.body) },
  nearMiss: { name: `miss${index}.ts`, source: sourceOf(each, each.body.replace(...each.miss)) },
}));

let program;
beforeAll(() => {
  const files = versions.flatMap(({ proof, nearMiss }) => [proof, nearMiss]);
  program = programOf(Object.fromEntries(files.map(({ name, source }) => [name, source])));
});

describe.each(versions)("$title", ({ rule, proof, nearMiss }) => {
  it("cannot fail, and is not reported", () => {
    expect(compilerErrors(program, proof.name)).toEqual([]);
    expect(failingInputs(proof.source)).toEqual([]);
    expect(lint(program, proof.name, { [rule]: [] })).toEqual([]);
  });

  it("has a near miss that fails, and is reported", () => {
    expect(failingInputs(nearMiss.source)).not.toEqual([]);
    expect(lint(program, nearMiss.name, { [rule]: [] })).toMatchObject([{ ruleId: `checked-errors/${rule}` }]);
  });
});
