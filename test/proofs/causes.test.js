// Each proof of the two rules is run: the code that they leave alone does no harm, and its near miss does.
import ts from "typescript";
import { beforeAll, describe, expect, it } from "vitest";
import { compilerErrors, lint, programOf } from "../support/program.js";

const DECLARATIONS = `
const KEY = "cause", OTHER = "reason", LATE = Symbol(), SHARED = new Error("shared");
class Record_ { code = 1; }
class Offline extends Error {}
class Refused extends Offline {}
class Broken extends Error {}
class Keeping extends Error { constructor(text: string, options?: ErrorOptions) { super(text, options); } }
class Forgetting extends Error { constructor(text: string, _options?: ErrorOptions) { super(text); } }
class Field extends Error { constructor(readonly inner: unknown) { super("no"); } }
class Flattened extends Error { constructor(cause: unknown) { cause = String(cause); super("no", { cause }); } }
class RestKeeping extends Keeping { constructor(...all: [string, ErrorOptions]) { super(...all); } }
class RestForgetting extends Forgetting { constructor(...all: [string, ErrorOptions]) { super(...all); } }
class Second extends Error { constructor(...all: unknown[]) { super("no", { cause: all[1] }); } }
class Fluent extends Error {
  because(cause: unknown) { this.cause = cause; return this; }
  quoting(cause: unknown) { this.message = String(cause); return this; }
}
class Builder {
  private options: ErrorOptions = {};
  private text = "";
  static from(cause: unknown) { return new Builder().because(cause); }
  because(cause: unknown) { this.options.cause = cause; return this; }
  saying(text: string) { this.text = text; return this; }
  build() { return new Error(this.text, this.options); }
  plain() { return new Error(this.text); }
}
class Draft {
  constructor(private source: unknown) {}
  build() { return new Error("no", { cause: this.source }); }
  plain() { return new Error("no"); }
}
const make = (...all: [string, ErrorOptions]) => new Keeping(...all);
const makeShort = (...[text]: [string, ErrorOptions]) => new Keeping(text);
const wrap = (cause: unknown) => (cause instanceof Offline ? cause : new Error("no", { cause }));
const replace = (cause: unknown) => (cause instanceof Offline ? cause : new Error("no"));
const hasText = (value: any): value is Error => typeof value === "object" && value !== null && typeof value.message === "string";
const isSlow = (value: unknown): value is Error => value instanceof Error && value.message === "slow";
`;

/** The body of `catch (e)`: one that keeps every Error, and a near miss. */
const KEEPS_CAUSE = {
  "the cause option": ['throw new Error("no", { cause: e });', 'throw new Error("no", { cause: String(e) });'],
  "a quoted key": ['throw new Error("no", { "cause": e });', 'throw new Error("no", { "reason": e } as {});'],
  "a computed key": ['throw new Error("no", { [KEY]: e });', 'throw new Error("no", { [OTHER]: e } as {});'],
  "an AggregateError": ["throw new AggregateError([e]);", "throw new AggregateError([], e as string);"],
  "a constructor": ['throw new Keeping("no", { cause: e });', 'throw new Forgetting("no", { cause: e });'],
  "a field": ["throw new Field(e);", "throw new Flattened(e);"],
  "a later assignment": [
    'const made = new Error("no"); made.cause = e; throw made;',
    'const made = new Error("no"); made.cause = `${e}`; throw made;',
  ],
  "a rest parameter": ['throw new RestKeeping("no", { cause: e });', 'throw new RestForgetting("no", { cause: e });'],
  "an element of a rest parameter": ["throw new Second(0, e);", "throw new Second(e, 0);"],
  "the rest parameter of a factory": ['throw make("no", { cause: e });', 'throw makeShort("no", { cause: e });'],
  "a spread": [
    'const all = ["no", { cause: e }] as const; throw new Keeping(...all);',
    'const all = ["no", { cause: e }] as const; throw new Forgetting(...all);',
  ],
  "a fluent error": ["throw new Fluent().because(e);", "throw new Fluent().quoting(e);"],
  "a builder": [
    'throw new Builder().because(e).saying("no").build();',
    'throw new Builder().because(e).saying("no").plain();',
  ],
  "a static start": ["throw Builder.from(e).build();", "throw Builder.from(e).plain();"],
  "a builder's constructor": ["throw new Draft(e).build();", "throw new Draft(e).plain();"],
  "a builder in steps": [
    'const b = new Builder(); b.saying("no").because(e); throw b.build();',
    'const b = new Builder(); b.saying("no").because(e); throw b.plain();',
  ],
  "every path of a factory": ["throw wrap(e);", "throw replace(e);"],
  "an overwritten variable": ["e = new Field(e); throw e;", 'e = new Field("no"); throw e;'],
  "a test for Error": [
    'if (!(e instanceof Error)) e = new Error("no"); throw e;',
    'if (!(e instanceof Offline)) e = new Error("no"); throw e;',
  ],
  "a test for a primitive": [
    'if (typeof e === "string") throw new Error(e); throw e;',
    'const text = String(e); if (typeof text === "string") throw new Error(text); throw e;',
  ],
  "a guard": ['if (hasText(e)) throw e; throw new Error("no");', 'if (isSlow(e)) throw e; throw new Error("no");'],
  "a marker": ['if (e === LATE) throw new Error("no"); throw e;', 'if (e === SHARED) throw new Error("no"); throw e;'],
  "a class with no base": [
    'if (e instanceof Record_) throw new Error("no"); throw e;',
    'if (e instanceof Broken) throw new Error("no"); throw e;',
  ],
};

/** One that never passes on an error which it has logged, and a near miss. */
const LOGS_OR_THROWS = {
  "opposite tests": [
    "if (isSlow(e)) console.error(e); if (!isSlow(e)) throw e;",
    "if (isSlow(e)) console.error(e); if (hasText(e)) throw e;",
  ],
  "unrelated classes": [
    "if (e instanceof Offline) console.error(e); if (e instanceof Broken) throw e;",
    "if (e instanceof Offline) console.error(e); if (e instanceof Refused) throw e;",
  ],
  "a subclass of what is not logged": [
    "if (!(e instanceof Offline)) console.error(e); if (e instanceof Refused) throw e;",
    "if (!(e instanceof Refused)) console.error(e); if (e instanceof Offline) throw e;",
  ],
  "a helper that picks": [
    "if (!(e instanceof Offline)) console.error(e); throw replace(e);",
    "if (!(e instanceof Offline)) console.error(e); throw wrap(e);",
  ],
};

const sourceOf = (body) => `${DECLARATIONS}
export const ERRORS = [new Error("slow"), new Offline(), new Refused(), new Broken(), SHARED];
export function subject(work: () => void) { try { work(); } catch (e) { ${body} } }`;

function holds(value, error) {
  if (value === error) return true;
  if (typeof value !== "object" || value === null) return false;
  return Object.getOwnPropertyNames(value).some((key) => holds(value[key], error));
}

/** Runs a handler on each kind of Error. */
function run(body) {
  const compilerOptions = { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2023 };
  const [exports, logged] = [{}, new Set()];
  const { outputText } = ts.transpileModule(sourceOf(body), { compilerOptions });
  new Function("exports", "console", outputText)(exports, { error: (error) => logged.add(error) });
  return exports.ERRORS.map((error) => {
    let thrown;
    try {
      exports.subject(() => {
        throw error;
      });
    } catch (caught) {
      thrown = caught;
    }
    return { isLogged: logged.has(error), isPassedOn: holds(thrown, error) };
  });
}

describe.each([
  ["no-dropped-cause", KEEPS_CAUSE, ({ isPassedOn }) => !isPassedOn],
  ["no-log-and-rethrow", LOGS_OR_THROWS, ({ isLogged, isPassedOn }) => isLogged && isPassedOn],
])("%s", (rule, proofs, isFault) => {
  const bodies = Object.values(proofs).flat();
  let program;
  beforeAll(() => {
    const files = bodies.map((body, index) => [`${index}.ts`, sourceOf(body)]);
    program = programOf(Object.fromEntries(files), { noUnusedLocals: false });
  });

  function verdictOn(body) {
    const name = `${bodies.indexOf(body)}.ts`;
    expect(compilerErrors(program, name)).toEqual([]);
    return { goesWrong: run(body).some(isFault), reports: lint(program, name, { [rule]: [] }).length };
  }

  it.each(Object.entries(proofs))("%s", (_, [proven, nearMiss]) => {
    expect(verdictOn(proven)).toEqual({ goesWrong: false, reports: 0 });
    expect(verdictOn(nearMiss)).toEqual({ goesWrong: true, reports: 1 });
  });
});
