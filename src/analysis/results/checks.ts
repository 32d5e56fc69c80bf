// The functions that are there to test what they are given.
import ts from "typescript";
import type { Project } from "../program/project.js";
import { callSignaturesOf } from "../program/types.js";
import { lastName, pathOf, receiverOf, type Call } from "../syntax/expressions.js";
import { findAll } from "../syntax/tree.js";

/** `guard`: a function is declared with `x is T`. `assertion`: with `asserts`. */
export function predicateOf({ symbols }: Project, callee: ts.Expression): "guard" | "assertion" | undefined {
  const [predicate] = callSignaturesOf(symbols.written.orChecked(callee)).flatMap(({ declaration }) => {
    const type = declaration?.type;
    return type && ts.isTypePredicateNode(type) ? type : [];
  });
  return predicate && (predicate.assertsModifier ? "assertion" : "guard");
}

export type Check = "expect" | "assertion";

/** Whether a call is one of `expect`, of an assertion function, or of a member of either, as `assert.equal` is. */
export function checkMadeBy(project: Project, call: Call): Check | undefined {
  if (lastName(call.expression) === "expect" || pathOf(call.expression)?.startsWith("expect.")) return "expect";
  const asserts = (callee: ts.Expression | undefined): boolean =>
    callee !== undefined && predicateOf(project, callee) === "assertion";
  return asserts(call.expression) || asserts(receiverOf(call)) ? "assertion" : undefined;
}

/** Whether a body can end its caller, as a home-made assertion does. */
export const throwsOrChecks = (project: Project, body: ts.Node): boolean =>
  findAll(body, ts.isThrowStatement).length > 0 ||
  findAll(body.parent, ts.isCallExpression).some((call) => checkMadeBy(project, call));
