// What an error depends on, as far as the code spans of its tag or the name of its function say.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { covers, type ErrorType } from "../errors/error-type.js";
import type { Symbols } from "../program/symbols.js";
import { argumentsOf, bare, isAccess, isNullish, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { enclosingUnit, parametersOf, type FunctionNode } from "../syntax/functions.js";
import { guardsOf, isGuardedBy, partsOfGuard } from "../syntax/guards.js";
import { declaredName, findOwn } from "../syntax/tree.js";

const CONDITION = /\b(?:if|when|unless) `(?:[\w$]+\.)*([a-z][\w$]*)` /i;
const SECOND_CONDITION = /`.*\b(?:or (?:if|when|the|an?|it|`)|if |when )|;/is;

/** The name in "@throws if `name` is …", where that is the one condition given for an error. */
export function subjectOf({ project }: Analysis, type: ErrorType, callee: FunctionNode): string | undefined {
  const [only, other] = project.tags.throwsOf(callee).filter(({ types }) => covers(types, type));
  const text = only && !other ? callee.getSourceFile().text.slice(only.text.pos, only.text.end) : "";
  const found = CONDITION.exec(text);
  return found && !SECOND_CONDITION.test(text.slice(found.index)) ? found[1] : undefined;
}

const mentions = (node: ts.Node, name: string): boolean =>
  findOwn(node, ts.isIdentifier).some(({ text }) => text === name);

/** Whether a condition tests the subject, or a constant that is worked out from it. */
export function isAbout(symbols: Symbols, condition: ts.Expression, subject: string): boolean {
  const values = findOwn(condition, ts.isIdentifier).flatMap((name) => symbols.constantValue(name) ?? []);
  return [condition, ...values].some((each) => mentions(each, subject));
}

/** `getToken(key)` under `hasToken(key)`: the pair is there so that the call cannot fail. */
export function followsItsTest(call: Call): boolean {
  const thing = /^(?:get|require|read)([A-Z]\w+?)(?:OrThrow)?$/.exec(lastName(call.expression) ?? "")?.[1];
  if (thing === undefined) return false;
  const spelling = (each: Call): string =>
    [receiverOf(each), ...argumentsOf(each)].map((part) => part?.getText()).join();
  const isItsTest = (test: ts.Expression): boolean =>
    ts.isCallExpression(test) && lastName(test.expression) === `has${thing}` && spelling(test) === spelling(call);
  return isGuardedBy(call, isItsTest, enclosingUnit(call));
}

/** Whether the subject is a setting, not an argument, and the caller has compared it with a value before the call. */
export function isTestedByCaller(subject: string, callee: FunctionNode, call: Call): boolean {
  if (parametersOf(callee).some((parameter) => mentions(parameter.name, subject))) return false;
  return guardsOf(call, enclosingUnit(call))
    .flatMap(partsOfGuard)
    .some(({ condition }) => {
      if (!ts.isBinaryExpression(condition) || !/^[!=]==?$/.test(condition.operatorToken.getText())) return false;
      const state = bare(condition.left);
      return isAccess(state) && lastName(state) === subject && !isNullish(bare(condition.right));
    });
}

/** The one tag speaks only of cancellation, and the call leaves out the token or signal that could bring it about. */
export function omitsItsSignal({ project }: Analysis, declaration: ts.Node, call: Call): boolean {
  if (!ts.isFunctionLike(declaration) || argumentsOf(call).some(ts.isSpreadElement)) return false;
  const signal = parametersOf(declaration)
    .slice(argumentsOf(call).length)
    .map((parameter) => declaredName(parameter) ?? "")
    .find((name) => /^\w*(?:token|signal)$/i.test(name));
  if (signal === undefined) return false;
  const condition = project.tags.soleConditionOf(declaration) ?? "";
  return /cancel|abort/i.test(condition) && !/\bor\b|,|…/.test(condition) && condition.split(/\W/).includes(signal);
}
