import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isExported } from "../contracts/boundary.js";
import type { Symbols } from "../program/symbols.js";
import { isAbsent } from "../program/types.js";
import { gatheredBy, isAttended } from "../results/chains.js";
import { useOfStore } from "../results/dead-stores.js";
import { isKeptByCallee, isRecordedByCallee } from "../results/kept.js";
import {
  elementsOf,
  isIdle,
  isPattern,
  keyOf,
  leavesErrorBehind,
  takesAny,
  usesEveryPosition,
  type Pattern,
} from "../results/patterns.js";
import { canFail, type Result } from "../results/results.js";
import { FAILURE_CLASSES, FAILURE_MAKERS, SUCCESS_MAKERS, TELLING } from "../results/vocabulary.js";
import { isMemberThatAnswers, isVoidCallback, mayBeVoidCallback, namedCallbacksOf } from "../results/void-callbacks.js";
import { bare, callOf, dressed, isAccess, isAssignment, isCall, isLogical, lastName } from "../syntax/expressions.js";
import { enclosingUnit, isConstant, isInlineFunction, isReturned } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, declaredName } from "../syntax/tree.js";

export type Neglect = "dropped" | "unread" | "overwritten" | "voidCallback" | "destructured";

export interface IgnoredResult {
  readonly neglect: Neglect;
  /** The call or variable that gives the Result, or the name of a function that is passed as a callback. */
  readonly source: ts.Expression;
  /** The expression whose value is the Result: the source with any `await` and branches around it. */
  readonly value: ts.Node;
  readonly result: Result;
}

/** What syntax says would be wrong if `source` gave a Result. */
interface Suspicion extends Omit<IgnoredResult, "result"> {
  readonly pattern?: Pattern;
}

const isComma = (node: ts.Node): node is ts.BinaryExpression =>
  ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.CommaToken;

/** The outermost expression that has the value of `node`. */
function outermost(node: ts.Node): ts.Node {
  const outer = dressed(node);
  const { parent } = outer;
  const isArm = ts.isConditionalExpression(parent) && parent.condition !== outer;
  const isLast = ts.isBinaryExpression(parent) && parent.right === outer && (isLogical(parent) || isComma(parent));
  const isAwaited = ts.isAwaitExpression(parent) || (isAccess(parent) && lastName(parent) === "promise");
  return isAwaited || isArm || isLast ? outermost(parent) : outer;
}

function isDiscardedChain(node: ts.Node): boolean {
  const { parent } = outermost(node);
  const next = isAccess(parent) ? callOf(parent) : undefined;
  return next ? isDiscardedChain(next) : ts.isVoidExpression(parent);
}

/** The parameters of the callback in `value.then(…)`. */
function thenParameters({ parent }: ts.Node): readonly ts.ParameterDeclaration[] | undefined {
  const call = isAccess(parent) && lastName(parent) === "then" ? callOf(parent) : undefined;
  const callback = call?.arguments?.map(bare)[0];
  return call && callback && isInlineFunction(callback) && !isDiscardedChain(call) ? callback.parameters : undefined;
}

function isLocalVariable(node: ts.Node | undefined, file: ts.SourceFile): node is ts.VariableDeclaration {
  if (!node || !ts.isVariableDeclaration(node) || node.getSourceFile() !== file) return false;
  const isGlobal = !ts.isExternalModule(file) && ts.isSourceFile(enclosingUnit(node));
  return !isGlobal && !(node.parent.flags & ts.NodeFlags.Using) && !declaredName(node)?.startsWith("_");
}

/** A first value that is made on the spot tells of nothing that has been tried. */
function isPlaceholder(source: ts.Expression): boolean {
  const maker = (isCall(source) ? lastName(source.expression) : undefined) ?? "";
  return SUCCESS_MAKERS.has(maker) || FAILURE_MAKERS.has(maker);
}

function suspectStore(symbols: Symbols, source: ts.Expression, value: ts.Node, target: ts.Node): Suspicion | undefined {
  if (isPattern(target))
    return takesAny(symbols, target, TELLING) || usesEveryPosition(symbols, target)
      ? undefined
      : { neglect: "destructured", source, value, pattern: target };
  const store = value.parent;
  const variable = ts.isVariableDeclaration(store) ? store : ts.isIdentifier(target) && symbols.variableOf(target);
  if (!variable || !isLocalVariable(variable, store.getSourceFile())) return undefined;
  const state = useOfStore(symbols, variable, store);
  if (state === "overwritten" && variable === store && isPlaceholder(source)) return undefined;
  if (state !== "read") return isExported(symbols, variable) ? undefined : { neglect: state, source, value };
  if (variable !== store) return undefined;
  // A variable with one use, apart from `query = query.where(…)`, stands for the call.
  const updates = symbols.assignmentsTo(variable);
  const [use, other] = symbols.referencesTo(variable).filter((each) => !updates.some((at) => contains(at, each)));
  const next = use && !other && use.pos >= store.end ? suspect(symbols, use) : undefined;
  return next && !isExported(symbols, variable) ? next : undefined;
}

/** No type is asked for here. */
function suspect(symbols: Symbols, source: ts.Expression): Suspicion | undefined {
  const value = outermost(source);
  const { parent } = value;
  if (ts.isExpressionStatement(parent) || isComma(parent)) return { neglect: "dropped", source, value };
  if (ts.isVariableDeclaration(parent)) return suspectStore(symbols, source, value, parent.name);
  if (isAssignment(parent) && parent.right === value && ts.isExpressionStatement(dressed(parent).parent))
    return suspectStore(symbols, source, value, bare(parent.left));
  const parameters = thenParameters(value);
  if (parameters) {
    const [taker] = parameters;
    if (!taker) return { neglect: "dropped", source, value };
    if (isPattern(taker.name)) return suspectStore(symbols, source, value, taker.name);
    return isIdle(symbols, taker) ? { neglect: "unread", source, value } : undefined;
  }
  const isHandedBack = isReturned(value) && mayBeVoidCallback(symbols, enclosingUnit(value));
  return isHandedBack ? { neglect: "voidCallback", source, value } : undefined;
}

/** What a pattern loses of a Result, or of the Results in a list. */
function lostBy(analysis: Analysis, pattern: Pattern, type: ts.Type): Pick<IgnoredResult, "neglect" | "result">[] {
  const { checker, symbols } = analysis.project;
  const result = analysis.results.ofType(type);
  if (!result || !canFail(result)) return [];
  if (!result.isWrapped)
    return leavesErrorBehind(symbols, pattern, result) ? [{ neglect: "destructured", result }] : [];
  return (ts.isArrayBindingPattern(pattern) ? elementsOf(pattern) : [])
    .filter(ts.isBindingElement)
    .flatMap((element) => {
      if (isPattern(element.name)) return lostBy(analysis, element.name, checker.getTypeAtLocation(element));
      const held = isIdle(symbols, element) ? analysis.results.ofType(checker.getTypeAtLocation(element)) : undefined;
      return held && canFail(held) ? [{ neglect: "unread", result: held }] : [];
    });
}

/** The calls in `Promise.all([…])` at whose position a pattern has no name. */
function skippedBy(
  { results }: Analysis,
  pattern: Pattern,
  call: ts.CallExpression | ts.NewExpression,
): IgnoredResult[] {
  if (!ts.isArrayBindingPattern(pattern)) return [];
  const taken = elementsOf(pattern).map(keyOf);
  const gathered = gatheredBy(call);
  return (gathered.some(ts.isSpreadElement) ? [] : gathered).flatMap((source, position) => {
    const result = ts.isCallExpression(source) && !taken.includes(String(position)) && results.ofCall(source);
    return result && canFail(result) ? { neglect: "unread" as const, source, value: source, result } : [];
  });
}

function fromCall(analysis: Analysis, call: ts.CallExpression | ts.NewExpression): IgnoredResult[] {
  const { project, results } = analysis;
  // Following a variable costs more than reading the callee's declaration, unless it is a plain constant.
  const store = outermost(call).parent;
  const isStored = ts.isVariableDeclaration(store) ? !isConstant(store) || isPattern(store.name) : isAssignment(store);
  const suspicion = !isStored || results.mayGive(call) ? suspect(project.symbols, call) : undefined;
  if (!suspicion || !results.mayGive(call)) return [];
  const callback = suspicion.neglect === "voidCallback" ? enclosingUnit(suspicion.source) : undefined;
  if (callback && isMemberThatAnswers(project, callback)) return [];
  const result = ts.isCallExpression(call) ? results.ofCall(call) : results.ofValue(call);
  // A failure that has been mapped to nothing has been dealt with.
  if (!result || !canFail(result) || result.failures?.every(isAbsent)) return [];
  const { pattern, ...found } = suspicion;
  if (callback && !isVoidCallback(project, callback)) return [];
  if (isAttended(analysis, call)) return [];
  if (found.neglect === "dropped" && !ts.isAwaitExpression(found.value) && isKeptByCallee(project.symbols, call))
    return [];
  if (found.neglect === "dropped" && isRecordedByCallee(project.symbols, call)) return [];
  if (!pattern) return [{ ...found, result }];
  const taken = project.checker.getTypeAtLocation(found.value);
  const lost = lostBy(analysis, pattern, project.checker.getAwaitedType(taken) ?? taken);
  return lost.length > 0 ? lost.slice(0, 1).map((each) => ({ ...found, ...each })) : skippedBy(analysis, pattern, call);
}

function fromNamedCallback({ project, results }: Analysis, source: ts.Expression): IgnoredResult[] {
  const [result] = results.signaturesOf(source).map((signature) => results.ofSignature(signature));
  return result && canFail(result) && isVoidCallback(project, source)
    ? [{ neglect: "voidCallback", source, value: source, result }]
    : [];
}

/** The Results of a file whose failure nothing looks at. */
export function ignoredResultsIn(analysis: Analysis, file: ts.SourceFile): IgnoredResult[] {
  const { calls, identifiers } = outlineOf(file);
  const constructed = [...FAILURE_CLASSES]
    .flatMap((name) => identifiers.get(name) ?? [])
    .flatMap((name) => callOf(name) ?? [])
    .filter(ts.isNewExpression);
  return [
    ...[...calls, ...constructed].flatMap((call) => fromCall(analysis, call)),
    ...calls
      .flatMap((call) => namedCallbacksOf(analysis.project, call))
      .flatMap((each) => fromNamedCallback(analysis, each)),
  ];
}
