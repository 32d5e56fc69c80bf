import type ts from "typescript";
import type { Project } from "../program/project.js";
import { argumentsOf, callTaking, dressed } from "../syntax/expressions.js";
import { isCondition } from "../syntax/fate.js";
import { parametersOf } from "../syntax/functions.js";
import { checkMadeBy, predicateOf, throwsOrChecks } from "./checks.js";
import { isDropped } from "./idle-uses.js";
import type { Results } from "./results.js";

/** Whether a plain value is tested: on the spot, by a check or a type guard, or by a helper that throws over it. */
export function isValueTested(project: Project, results: Results, use: ts.Node): boolean {
  const call = callTaking(use);
  if (!call) return isCondition(use) && !isDropped(project, results, use);
  if (checkMadeBy(project, call)) return true;
  if (predicateOf(project, call.expression)) return !isDropped(project, results, call);
  const helper = project.symbols.functionOf(call.expression);
  const parameter = helper && parametersOf(helper)[argumentsOf(call).findIndex((each) => each === dressed(use))];
  const isTestedThere = (each: ts.Node): boolean => {
    const taker = callTaking(each);
    return taker ? checkMadeBy(project, taker) !== undefined : isCondition(each);
  };
  if (!helper || !parameter || !project.symbols.referencesTo(parameter).some(isTestedThere)) return false;
  return isCondition(call) || throwsOrChecks(project, helper.body);
}
