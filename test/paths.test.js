// In each function, `from()` is where the paths start, and `stop()` where they end. They reach `yes()`, and not `no()`.
import ts from "typescript";
import { describe, expect, it } from "vitest";
import { NOTHING_FAILS, pathsAfter, pathsOfError } from "../src/analysis/syntax/paths.ts";
import { findAll } from "../src/analysis/syntax/tree.ts";

function check(search, code, fails) {
  const file = ts.createSourceFile("a.ts", `async function f() { ${code} }`, ts.ScriptTarget.Latest, true);
  const calls = (name) => findAll(file, ts.isCallExpression).filter(({ expression }) => expression.text === name);
  const paths = search(calls("from")[0], { until: calls("stop"), fails });
  expect(calls("yes").length + calls("no").length).toBeGreaterThan(0);
  expect(calls("yes").filter((call) => !paths.reaches(call))).toHaveLength(0);
  expect(calls("no").filter((call) => paths.reaches(call))).toHaveLength(0);
}

describe("the paths after a call", () => {
  it.each([
    "no(); yes(from()); yes();",
    "if (a) from(); else no(); yes();",
    "a ? from() : no(); yes();",
    "from(); a && stop(); yes(); a?.b(stop()); yes(); a ??= stop(); yes(); stop(); no();",
    "switch (a) { case 0: no(); case 1: from(); case 2: yes(); break; default: no(); } yes();",
    "from(); switch (a) { case 0: stop(); break; default: stop(); } no();",
    "for (no(); yes(); yes()) { yes(); from(); } yes();",
    "for (const a of no()) { yes(); from(); } yes();",
    "from(); for (const a of b) stop(); yes(); do stop(); while (a); no();",
    "from(); while (true) { if (a) continue; yes(); } no();",
    "outer: for (;;) { for (;;) { from(); break outer; } no(); } yes();",
    "block: { from(); break block; no(); } yes();",
    "try { from(); return; } catch { no(); } finally { yes(); } no();",
    "for (;;) try { from(); break; } finally { stop(); } no();",
    "try { from(); throw a; } catch { yes(); } yes();",
    "from(); use(() => yes()); return; use(() => no());",
  ])("%s", (code) => check(pathsAfter, code, NOTHING_FAILS));

  it.each([
    "try { from(); a.b; } catch { yes(); }",
    "try { from(); a = true; } catch { no(); }",
    "try { using a = b; from(); return; } catch { yes(); }",
  ])("with all that can fail: %s", (code) => check(pathsAfter, code));
});

describe("the paths of an error", () => {
  it.each([
    "try { from(); no(); } catch { yes(); } yes();",
    "try { try { from(); } finally { yes(); } no(); } catch { yes(); }",
    "try { try { from(); } finally { return; } } catch { no(); }",
    "try { a(); } catch { from(); no(); } finally { yes(); } no();",
  ])("%s", (code) => check(pathsOfError, code, NOTHING_FAILS));
});
