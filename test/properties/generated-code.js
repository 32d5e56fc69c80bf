// Arbitrary functions that can be both linted and run. Every choice in them is a call of `flip`.
import fc from "fast-check";

export const PARENTS = { Alpha: "Error", Beta: "Error", Gamma: "Error", SubGamma: "Gamma" };
const CLASSES = Object.keys(PARENTS);

/** Each function throws every class that its tag allows, so that a run can show all that the analysis sees. */
export const LIBRARY = `
${CLASSES.map((name) => `export class ${name} extends ${PARENTS[name]} {}`).join("\n")}
export const world = { flip: () => false };
export const flip = () => world.flip();
${CLASSES.map((name) => {
  const body = `if (flip()) throw ${name === "Gamma" ? "flip() ? new SubGamma() : " : ""}new ${name}();`;
  return `/** @throws {${name}} */\nexport function throw${name}() { ${body} }\n/** @throws {${name}} */\nexport async function reject${name}() { ${body} }`;
}).join("\n")}
export function bug() { if (flip()) throw new RangeError("unchecked"); }
export function run(task) { return task(); }
export function quietly(task) { try { task(); } catch { return; } }
export function unlessAlpha(task) { try { task(); } catch (e) { if (!(e instanceof Alpha)) throw e; } }
export const wrapped = (task) => () => task();
export function rethrowUnlessBeta(e) { if (e instanceof Beta) return; throw e; }
export const isAlpha = (e) => e instanceof Alpha;
`;

export const LIBRARY_NAMES = LIBRARY.match(/(?<=^export (?:async )?(?:class|function|const) )\w+/gm);

const className = fc.constantFrom(...CLASSES);

const condition = fc.letrec((tie) => ({
  any: fc.oneof(
    { maxDepth: 2 },
    className.map((name) => `e instanceof ${name}`),
    fc.constantFrom("flip()", "isAlpha(e)"),
    tie("any").map((inner) => `!(${inner})`),
    fc.tuple(tie("any"), fc.constantFrom("&&", "||"), tie("any")).map((parts) => `(${parts.join(" ")})`),
  ),
})).any;

/** What a handler does with `e`. */
const reaction = fc.oneof(
  fc.constantFrom(
    "",
    "throw e;",
    "rethrowUnlessBeta(e);",
    "const same = e; throw same;",
    'throw new RangeError("unchecked", { cause: e });',
  ),
  condition.map((test) => `if (${test}) throw e;`),
  condition.map((test) => `if (${test}) return; throw e;`),
  condition.map((test) => `const known = ${test}; if (!known) throw e;`),
  fc.tuple(condition, condition).map(([first, second]) => `if (${first}) { if (${second}) throw e; } else throw e;`),
  fc
    .tuple(className, className)
    .map(([a, b]) => `switch (true) { case e instanceof ${a}: break; case e instanceof ${b}: throw e; default: }`),
);

/** What the generated code can call: functions that throw, and functions that give a promise. */
export const OF_LIBRARY = {
  throwers: className.map((name) => `throw${name}`),
  rejecters: className.map((name) => `reject${name}`),
};

/** A promise with up to two links, and with statements of this depth in its callbacks. */
export function promises(depth, callees) {
  const { rejecters } = callees;
  const sync = statements(depth, false, callees);
  const start = fc.oneof(
    rejecters.map((callee) => `${callee}()`),
    statements(depth, true, callees).map((body) => `(async () => { ${body} })()`),
    sync.map((body) => `new Promise((resolve) => { resolve((() => { ${body} })()); })`),
    rejecters.map((callee) => `new Promise((resolve, reject) => { ${callee}().then(resolve, reject); })`),
    fc
      .tuple(fc.constantFrom("all", "allSettled"), rejecters, rejecters)
      .map(([how, a, b]) => `Promise.${how}([${a}(), ${b}()])`),
  );
  return fc
    .tuple(start, fc.array(links(depth, callees), { maxLength: 2 }))
    .map(([first, rest]) => first + rest.join(""));
}

export function links(depth, callees) {
  const sync = statements(depth, false, callees);
  return fc.oneof(
    sync.map((body) => `.then(() => { ${body} })`),
    callees.rejecters.map((callee) => `.then(${callee})`),
    reaction.map((handler) => `.catch((e) => { ${handler} })`),
    fc.tuple(sync, reaction).map(([body, handler]) => `.then(() => { ${body} }, (e) => { ${handler} })`),
    sync.map((body) => `.finally(() => { ${body} })`),
  );
}

export function statements(depth, isAsync, callees = OF_LIBRARY) {
  const leaf = callees.throwers.map((callee) => `${callee}();`);
  if (depth === 0)
    return isAsync
      ? fc.oneof(
          leaf,
          callees.rejecters.map((callee) => `await ${callee}();`),
        )
      : leaf;
  const inner = statements(depth - 1, isAsync, callees);
  const sync = isAsync ? statements(depth - 1, false, callees) : inner;
  const forms = [
    inner,
    fc.tuple(inner, inner).map((parts) => parts.join("\n")),
    fc.tuple(inner, inner).map(([a, b]) => `if (flip()) { ${a} } else { ${b} }`),
    fc.tuple(inner, reaction).map(([body, handler]) => `try { ${body} } catch (e) { ${handler} }`),
    fc
      .tuple(inner, reaction, inner)
      .map(([body, handler, last]) => `try { ${body} } catch (e) { ${handler} } finally { ${last} }`),
    // A handler can always run, on an error that nobody declared, so the run needs one too.
    fc
      .tuple(inner, className, inner)
      .map(
        ([body, name, handler]) => `try { bug(); ${body} } catch (e) { if (e instanceof ${name}) throw e; ${handler} }`,
      ),
    fc.tuple(inner, inner).map(([body, last]) => `try { ${body} } finally { ${last} }`),
    sync.map((body) => `(() => { try { ${body} } finally { return; } })();`),
    fc
      .tuple(fc.constantFrom("run", "quietly", "unlessAlpha", "[1].forEach"), sync)
      .map(([callee, body]) => `${callee}(() => { ${body} });`),
    sync.map((body) => `wrapped(() => { ${body} })();`),
    sync.map((body) => `{ function helper() { ${body} } helper(); }`),
    inner.map((body) => `for (const item of [1]) { ${body} }`),
  ];
  if (!isAsync) return fc.oneof(...forms);
  const promise = promises(depth - 1, callees);
  return fc.oneof(
    ...forms,
    { weight: 3, arbitrary: promise.map((chain) => `await ${chain};`) },
    promise.map((chain) => `{ const pending = ${chain}; await pending; }`),
    promise.map((chain) => `await (async () => { try { return ${chain}; } catch { return; } })();`),
  );
}

export const generatedFunction = fc.oneof(
  statements(3, false).map((body) => `function subject() {\n${body}\n}`),
  statements(3, true).map((body) => `async function subject() {\n${body}\n}`),
);
