import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { SESSION_READS } from "../catalogue/packages.js";
import { isExported } from "../contracts/boundary.js";
import { handsFailureToCall } from "../handlers/failure-callbacks.js";
import type { Project } from "../program/project.js";
import { chainOf, gatheredBy, type Chain } from "../results/chains.js";
import { isValueTested } from "../results/conditions.js";
import { useOfStore } from "../results/dead-stores.js";
import { fateOfResult, idlenessOf, type Idleness } from "../results/idle-uses.js";
import {
  elementsOf,
  isIdle,
  isPattern,
  keyOf,
  leavesErrorBehind,
  takesAny,
  type Pattern,
} from "../results/patterns.js";
import { canFail, type Result, type Results } from "../results/results.js";
import { FAILURE_MAPPERS, OBSERVERS, TELLING } from "../results/vocabulary.js";
import { isVoidCallback } from "../results/void-callbacks.js";
import { bare, callOf, isAccess, isAssignment, isCall, lastName, pathOf, type Call } from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import { enclosingUnit, isConstant, isInlineFunction } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, declaredName, findAll } from "../syntax/tree.js";

type Context = Pick<Analysis, "project" | "results" | "handlers">;

/** The failure of a call that seems to be lost. */
interface Loss extends Context {
  readonly result: Result;
  readonly chain: Chain;
  /** What takes the Result apart, and leaves its error behind. */
  readonly pattern?: Pattern;
}

/**
 * What the rule leaves alone. A Result that is tested, returned or passed, a `_name` and `void` raise no suspicion to
 * begin with.
 */
const CONVENTIONS = {
  errorTypeNever: ({ result }: Loss): boolean => !canFail(result),
  stored: ({ project, results, chain }: Loss): boolean => isStored(project, results, chain.origin),
  teeHandsFailureToCall: (loss: Loss): boolean =>
    stepsNamed(loss.chain, OBSERVERS).some((step) => handsFailureToCall(loss, step)),
  lastMapErrHandsFailureToCall: (loss: Loss): boolean =>
    stepsNamed(loss.chain, FAILURE_MAPPERS)
      .slice(0, 1)
      .some((step) => handsFailureToCall(loss, step)),
  listedPackage: ({ project, chain }: Loss): boolean => readsSession(project, chain.origin),
  destructuredValueIsTested: ({ project, results, pattern }: Loss): boolean =>
    pattern !== undefined && hasTestedPart(project, results, pattern),
};

export type Neglect = "dropped" | "unread" | "overwritten" | "voidCallback" | "destructured" | Idleness;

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

const stepsNamed = ({ steps }: Chain, names: ReadonlySet<string>): ts.CallExpression[] =>
  steps.filter(({ expression }) => names.has(lastName(expression) ?? ""));

/** Whether an expression names a Result that something else can still look at, or only waits for some such. */
function isStored(project: Project, results: Results, node: ts.Expression): boolean {
  if (ts.isCallExpression(node)) {
    const awaited = gatheredBy(node).filter((each) => ts.isSpreadElement(each) || results.ofValue(each));
    return awaited.length > 0 && awaited.every((each) => isStored(project, results, each));
  }
  const variable = project.symbols.variableOf(node);
  const isOtherUse = (use: ts.Identifier): boolean => use !== bare(node) && !idlenessOf(project, results, use);
  const hasOtherUse = variable ? project.symbols.referencesTo(variable).some(isOtherUse) : pathOf(node) !== undefined;
  return hasOtherUse && results.ofValue(node) !== undefined;
}

function readsSession(project: Project, call: ts.Expression): boolean {
  if (!ts.isCallExpression(call)) return false;
  const declaration = project.symbols.declarationOf(call.expression);
  const origin = declaration && project.originOf(declaration);
  const reads = origin?.kind === "installed" ? SESSION_READS.get(origin.packageName ?? "") : undefined;
  return reads?.test(lastName(call.expression) ?? "") ?? false;
}

/** `value?.name` as far as the chain is optional, and `response.ok`. */
function partRead(use: ts.Node): ts.Node {
  const { parent } = use;
  const isFlag = isAccess(parent) && /^(?:ok|status)$/.test(lastName(parent) ?? "");
  return (isFlag || ts.isOptionalChain(parent)) && parent.expression === use ? partRead(parent) : use;
}

function hasTestedPart(project: Project, results: Results, pattern: Pattern): boolean {
  return elementsOf(pattern)
    .filter(ts.isBindingElement)
    .some((element) =>
      ts.isIdentifier(element.name)
        ? project.symbols.referencesTo(element).some((use) => isValueTested(project, results, partRead(use)))
        : hasTestedPart(project, results, element.name),
    );
}

function isDiscardedChain(node: ts.Node): boolean {
  const fate = fateOfResult(node);
  const next = fate.kind === "member" ? callOf(fate.by) : undefined;
  return next ? isDiscardedChain(next) : fate.kind === "voided";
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

function suspectStore(
  project: Project,
  results: Results,
  source: ts.Expression,
  value: ts.Node,
  target: ts.Node,
): Suspicion | undefined {
  const { symbols } = project;
  if (isPattern(target))
    return takesAny(symbols, target, TELLING) ? undefined : { neglect: "destructured", source, value, pattern: target };
  const store = value.parent;
  const variable = ts.isVariableDeclaration(store) ? store : ts.isIdentifier(target) && symbols.variableOf(target);
  if (!variable || !isLocalVariable(variable, store.getSourceFile())) return undefined;
  const uses = symbols.referencesTo(variable);
  const state = useOfStore(symbols, variable, store, (use) => !idlenessOf(project, results, use));
  if (state !== "read") {
    const idleness =
      state === "unread" ? uses.map((use) => idlenessOf(project, results, use)).find(Boolean) : undefined;
    return isExported(symbols, variable) ? undefined : { neglect: idleness ?? state, source, value };
  }
  if (variable !== store) return undefined;
  // A variable with one use, apart from `query = query.where(…)`, stands for the call.
  const updates = symbols.writesTo(variable);
  const [use, other] = uses.filter((each) => !updates.some(({ node }) => contains(node, each)));
  const next = use && !other && use.pos >= store.end ? suspect(project, results, use) : undefined;
  return next && !isExported(symbols, variable) ? next : undefined;
}

function suspect(project: Project, results: Results, source: ts.Expression): Suspicion | undefined {
  const fate = fateOfResult(source);
  const { kind, value } = fate;
  if (kind === "dropped") return { neglect: "dropped", source, value };
  if (fate.kind === "stored") {
    const { by, target } = fate;
    const isLast = isAssignment(by) ? fateOf(by).kind === "dropped" : ts.isVariableDeclaration(by);
    return isLast
      ? suspectStore(project, results, source, value, isAssignment(by) ? bare(by.left) : target)
      : undefined;
  }
  const parameters = thenParameters(value);
  if (parameters) {
    const [taker] = parameters;
    if (!taker) return { neglect: "dropped", source, value };
    if (isPattern(taker.name)) return suspectStore(project, results, source, value, taker.name);
    return isIdle(project.symbols, taker) ? { neglect: "unread", source, value } : undefined;
  }
  const idleness = idlenessOf(project, results, source);
  if (idleness) return { neglect: idleness, source, value };
  return kind === "returned" && results.filter.mayBeVoidCallback(enclosingUnit(value))
    ? { neglect: "voidCallback", source, value }
    : undefined;
}

type Lost = Pick<IgnoredResult, "neglect" | "result"> & Partial<Suspicion>;

/** What a pattern loses of a Result, or of the Results in a list. */
function lostBy(project: Project, results: Results, pattern: Pattern, type: ts.Type): Lost[] {
  const { checker, symbols } = project;
  const result = results.ofType(type);
  if (!result) return [];
  if (!result.isWrapped)
    return leavesErrorBehind(symbols, pattern, result) ? [{ neglect: "destructured", result, pattern }] : [];
  return (ts.isArrayBindingPattern(pattern) ? elementsOf(pattern) : [])
    .filter(ts.isBindingElement)
    .flatMap((element) => {
      if (isPattern(element.name)) return lostBy(project, results, element.name, checker.getTypeAtLocation(element));
      const held = isIdle(symbols, element) ? results.ofType(checker.getTypeAtLocation(element)) : undefined;
      return held ? [{ neglect: "unread", result: held }] : [];
    });
}

/** The calls in `Promise.all([…])` at whose position a pattern has no name. */
function skippedBy(results: Results, pattern: Pattern, call: Call): IgnoredResult[] {
  if (!ts.isArrayBindingPattern(pattern)) return [];
  const taken = elementsOf(pattern).map(keyOf);
  const gathered = gatheredBy(call);
  return (gathered.some(ts.isSpreadElement) ? [] : gathered).flatMap((source, position) => {
    const result = ts.isCallExpression(source) && !taken.includes(String(position)) && results.ofCall(source);
    return result ? { neglect: "unread" as const, source, value: source, result } : [];
  });
}

function isLeftAlone({ project, results, handlers }: Context, call: ts.Expression, { result, pattern }: Lost): boolean {
  const loss = { project, results, handlers, result, pattern, chain: chainOf(project.symbols, results, call) };
  return Object.values(CONVENTIONS).some((applies) => applies(loss));
}

function fromCall(context: Context, call: Call | ts.TaggedTemplateExpression): IgnoredResult[] {
  const { project, results } = context;
  // Following a variable costs more than reading the callee's declaration, unless it is a plain constant.
  const { by: store } = fateOfResult(call);
  const isFollowed = ts.isVariableDeclaration(store)
    ? !isConstant(store) || isPattern(store.name)
    : isAssignment(store);
  const suspicion = !isFollowed || results.mayGive(call) ? suspect(project, results, call) : undefined;
  const result = suspicion && (ts.isCallExpression(call) ? results.ofCall(call) : results.ofValue(call));
  if (!suspicion || !result) return [];
  const { pattern, ...found } = suspicion;
  if (found.neglect === "voidCallback" && !isVoidCallback(project, enclosingUnit(found.source))) return [];
  if (!pattern) return isLeftAlone(context, call, { ...found, result }) ? [] : [{ ...found, result }];
  const taken = project.checker.getTypeAtLocation(found.value);
  const lost = lostBy(project, results, pattern, project.checker.getAwaitedType(taken) ?? taken).find(
    (each) => !isLeftAlone(context, call, each),
  );
  if (lost) return [{ ...found, neglect: lost.neglect, result: lost.result }];
  return (isCall(call) ? skippedBy(results, pattern, call) : []).filter(
    (each) => !isLeftAlone(context, each.source, each),
  );
}

function fromNamedCallback(project: Project, results: Results, source: ts.Expression): IgnoredResult[] {
  if ((!ts.isIdentifier(source) && !isAccess(source)) || !results.filter.mayBeVoidCallback(source)) return [];
  const [result] = results.signaturesOf(source).map((signature) => results.ofSignature(signature));
  return result && canFail(result) && isVoidCallback(project, source)
    ? [{ neglect: "voidCallback", source, value: source, result }]
    : [];
}

/** The Results of a file whose failure nothing looks at. */
export function ignoredResultsIn(context: Context, file: ts.SourceFile): IgnoredResult[] {
  const { project, results } = context;
  const { calls, constructions } = outlineOf(file);
  return [
    ...[...calls, ...constructions, ...findAll(file, ts.isTaggedTemplateExpression)].flatMap((call) =>
      fromCall(context, call),
    ),
    ...calls.flatMap((call) => call.arguments.flatMap((each) => fromNamedCallback(project, results, each))),
  ];
}
