import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isExported } from "../contracts/boundary.js";
import { callSignaturesOf, isAbsent, isThenable } from "../program/types.js";
import {
  bareAwaited,
  callTaking,
  dressed,
  isAccess,
  isAssignment,
  isLogical,
  lastName,
  pathOf,
  receiverOf,
} from "../syntax/expressions.js";
import { enclosingUnit, isInlineFunction, isReturned } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName } from "../syntax/tree.js";
import { fateOfStore } from "./dead-stores.js";
import { canFail, type Result } from "./results.js";
import { isCondition } from "./tested.js";
import { OBSERVERS, SUCCESS_ONLY, VALUE_KEYS } from "./vocabulary.js";

export type Neglect = "dropped" | "unread" | "overwritten" | "voidCallback" | "destructured";

export interface IgnoredResult {
  readonly neglect: Neglect;
  /** The call that gives the Result, or the name of a function that is passed as a callback. */
  readonly source: ts.Expression;
  /** The expression whose value is the Result: the call with any `await` and branches around it. */
  readonly value: ts.Node;
  readonly result: Result;
}

const USES_CALLBACK_VALUE = /^(?:map|flatMap|filter|find|some|every|then|catch|reduce|sort)$/;
const DROPS_CALLBACK_VALUE =
  /^(?:forEach|set(?:Timeout|Interval|Immediate)|queueMicrotask|nextTick|on|once|addEventListener|subscribe)$/;

/** The outermost expression that has the value of `node`. */
function outermost(node: ts.Node): ts.Node {
  const outer = dressed(node);
  const { parent } = outer;
  const isArm = ts.isConditionalExpression(parent) && parent.condition !== outer;
  const isLast =
    ts.isBinaryExpression(parent) &&
    parent.right === outer &&
    (isLogical(parent) || parent.operatorToken.kind === ts.SyntaxKind.CommaToken);
  return ts.isAwaitExpression(parent) || isArm || isLast ? outermost(parent) : outer;
}

/** Whether the callee of a callback has no use for what it returns. */
function isVoidCallback({ project: { checker } }: Analysis, callback: ts.Expression): boolean {
  const expected = checker.getContextualType(callback);
  const returned = expected ? callSignaturesOf(expected).map((signature) => signature.getReturnType()) : [];
  const isVoid = (type: ts.Type | undefined): boolean => type !== undefined && (type.flags & ts.TypeFlags.Void) !== 0;
  return (
    returned.length > 0 &&
    returned.every((type) => isVoid(isThenable(checker, type) ? checker.getAwaitedType(type) : type))
  );
}

/** Whether a chain has shown its failure to a callback, or only adds to a Result that is kept. */
function isAttended(analysis: Analysis, call: ts.CallExpression, result: Result): boolean {
  if (result.failures?.every(isAbsent)) return true;
  let link: ts.Expression | undefined = call;
  while (link && ts.isCallExpression(link) && SUCCESS_ONLY.has(lastName(link.expression) ?? "")) {
    const receiver = receiverOf(link);
    link = receiver && bareAwaited(receiver);
  }
  if (!link) return false;
  const { symbols, checker } = analysis.project;
  const isKept = (node: ts.Expression): boolean => {
    const variable = symbols.variableOf(node);
    const hasOtherUse = variable ? symbols.referencesTo(variable).length > 1 : pathOf(node) !== undefined;
    return hasOtherUse && analysis.results.ofValue(node) !== undefined;
  };
  if (!ts.isCallExpression(link)) return isKept(link);
  const last = link.arguments.at(-1);
  const step = lastName(link.expression) === "pipe" && last && ts.isCallExpression(last) ? last : link;
  // A function that is given a Result and returns it, such as an assertion or a log, has had its say.
  const isEchoed = call.arguments.some(
    (argument) => isKept(argument) && checker.getTypeAtLocation(argument) === checker.getTypeAtLocation(call),
  );
  return OBSERVERS.has(lastName(step.expression) ?? "") || isEchoed;
}

function leavesErrorBehind(
  { project: { symbols } }: Analysis,
  pattern: ts.BindingPattern,
  { telling }: Result,
): boolean {
  const isTuple = ts.isArrayBindingPattern(pattern);
  if (telling.size === 0 || isTuple !== (telling.has("0") || telling.has("1"))) return false;
  return ![...pattern.elements].some((element, index) => {
    if (!ts.isBindingElement(element)) return false;
    if (element.dotDotDotToken) return true;
    const key = isTuple ? String(index) : (element.propertyName ?? element.name).getText();
    const uses = ts.isIdentifier(element.name) ? symbols.referencesTo(element) : undefined;
    if (telling.has(key))
      return !uses || uses.length > 0 || element.name.getText().startsWith("_") || isExported(symbols, pattern.parent);
    return (isTuple || VALUE_KEYS.has(key)) && uses?.some(isCondition);
  });
}

function neglectOfStore(
  { project: { symbols } }: Analysis,
  variable: ts.Node | undefined,
  store: ts.Node,
): Neglect | undefined {
  if (!variable || !ts.isVariableDeclaration(variable) || declaredName(variable)?.startsWith("_")) return undefined;
  const file = store.getSourceFile();
  const isGlobal = !ts.isExternalModule(file) && ts.isSourceFile(enclosingUnit(variable));
  if (variable.getSourceFile() !== file || isGlobal || variable.parent.flags & ts.NodeFlags.Using) return undefined;
  const fate = fateOfStore(symbols, variable, store);
  return fate === "read" || isExported(symbols, variable) ? undefined : fate;
}

/** What syntax says would be wrong if the call gave a Result. No type is asked for here. */
function suspicion(analysis: Analysis, value: ts.Node): Neglect | undefined {
  const { parent } = value;
  if (ts.isExpressionStatement(parent)) return "dropped";
  if (ts.isVariableDeclaration(parent)) {
    const { name } = parent;
    if (ts.isIdentifier(name)) return neglectOfStore(analysis, parent, parent);
    const takesValue =
      ts.isArrayBindingPattern(name) ||
      name.elements.some((each) => VALUE_KEYS.has((each.propertyName ?? each.name).getText()));
    return takesValue ? "destructured" : undefined;
  }
  if (isAssignment(parent) && parent.right === value && ts.isExpressionStatement(parent.parent)) {
    return neglectOfStore(analysis, analysis.project.symbols.variableOf(parent.left), parent);
  }
  if (!isReturned(value)) return undefined;
  const unit = enclosingUnit(value);
  if (!isInlineFunction(unit) || (ts.isVariableDeclaration(unit.parent) && !unit.parent.type)) return undefined;
  return USES_CALLBACK_VALUE.test(lastName(callTaking(unit)?.expression ?? unit) ?? "") ? undefined : "voidCallback";
}

function fromCall(analysis: Analysis, source: ts.CallExpression): IgnoredResult[] {
  const value = outermost(source);
  const neglect = suspicion(analysis, value);
  const result = neglect && analysis.results.ofCall(source);
  if (!neglect || !result || !canFail(result) || isAttended(analysis, source, result)) return [];
  const unit = enclosingUnit(source);
  if (neglect === "voidCallback" && !(isInlineFunction(unit) && isVoidCallback(analysis, unit))) return [];
  const { parent } = value;
  if (ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name)) {
    const taken = analysis.results.ofType(analysis.project.checker.getTypeAtLocation(value));
    if (!taken || taken.isWrapped || !leavesErrorBehind(analysis, parent.name, taken)) return [];
  }
  return [{ neglect, source, value, result }];
}

function fromNamedCallback(analysis: Analysis, call: ts.CallExpression): IgnoredResult[] {
  const name = lastName(call.expression) ?? "";
  if (!DROPS_CALLBACK_VALUE.test(name)) return [];
  const source = call.arguments[/^(?:on|add)/.test(name) ? 1 : 0];
  if (!source || (!ts.isIdentifier(source) && !isAccess(source))) return [];
  const [result] = analysis.results
    .signaturesOf(source)
    .map((signature) => analysis.results.ofReturned(signature.getReturnType()));
  return result && canFail(result) && isVoidCallback(analysis, source)
    ? [{ neglect: "voidCallback", source, value: source, result }]
    : [];
}

/** The Results of a file whose failure nothing looks at. */
export function ignoredResultsIn(analysis: Analysis, file: ts.SourceFile): IgnoredResult[] {
  return outlineOf(file).calls.flatMap((call) => [...fromCall(analysis, call), ...fromNamedCallback(analysis, call)]);
}
