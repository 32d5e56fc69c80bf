import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { append, uniqueBy } from "../caching/memo.js";
import { endsProcess, isRelease } from "../catalogue/resources.js";
import { essential, type ErrorType } from "../errors/error-type.js";
import type { Flow } from "../flow/frame.js";
import { isChecked, isOutside, siteOf, type Raise } from "../flow/raise.js";
import { DEFAULT_DEPTH } from "../flow/reach.js";
import { cannotMask } from "../handlers/outcome-flags.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import { isThenable } from "../program/types.js";
import { bare, isCall, lastName, receiverOf } from "../syntax/expressions.js";
import { fateOf, isCondition } from "../syntax/fate.js";
import { enclosingUnit, isInlineFunction } from "../syntax/functions.js";
import { catcherOf } from "../syntax/loops.js";
import { outlineOf } from "../syntax/outline.js";
import { bodyAround, jumpsOutOf, pathsAfter, pathsThrough } from "../syntax/paths.js";
import { contains, findOwn } from "../syntax/tree.js";

export interface Masking {
  /** `cleanUp`: a call in a catch clause. The others stand in `finally`. */
  readonly kind: "jump" | "throw" | "call" | "cleanUp";
  readonly node: ts.Node;
  /** What a call raises. */
  readonly raised: readonly ErrorType[];
  /** What is known to be in flight. */
  readonly masked: readonly ErrorType[];
}

const CONVENTIONS = {
  releaseOfListedResource: (project: Project, { node }: Suspect): boolean => isRelease(project, node),
};

type Suspect = Omit<Masking, "masked">;

const classesOf = (raises: readonly Raise[]): ErrorType[] =>
  essential(raises.map(({ type }) => type).filter(({ kind }) => kind === "class"));

/** It knows the catalogue's failures, whatever `builtins` says. */
const failuresOf = (analysis: Analysis): Flow => analysis.failures(DEFAULT_DEPTH);

function throwsLeaving(body: ts.Node): ts.ThrowStatement[] {
  return findOwn(body, ts.isThrowStatement).filter((statement) => {
    const catcher = catcherOf(statement);
    return !catcher || !contains(body, catcher);
  });
}

/** The throws that leave `body`, and the calls in it that raise the checked ones among `raises`. */
function raisersIn(symbols: Symbols, body: ts.Node, raises: readonly Raise[]): Suspect[] {
  const checked = raises.filter((raise) => isChecked(raise) && contains(body, raise.site));
  // A rethrow is reported at the call whose error it lets out, where that is known.
  const isExplained = ({ expression }: ts.ThrowStatement): boolean => {
    const clause = symbols.variableOf(expression)?.parent;
    return !!clause && ts.isCatchClause(clause) && checked.some(({ site }) => contains(clause.parent.tryBlock, site));
  };
  const throws = throwsLeaving(body).filter((statement) => !isExplained(statement));
  const calls = new Map<ts.Node, ErrorType[]>();
  for (const raise of checked) {
    if (!throws.some((statement) => contains(statement, raise.site))) append(calls, siteOf(raise), raise.type);
  }
  return [
    ...throws.map((node): Suspect => ({ kind: "throw", node, raised: [] })),
    ...[...calls].map(([node, types]): Suspect => ({ kind: "call", node, raised: essential(types) })),
  ];
}

/** Whether a handler has a path that throws or rejects; nothing where the node is no handler that can be read. */
function letsErrorOut(
  { handlers, project }: Pick<Analysis, "handlers" | "project">,
  node: ts.Node,
): boolean | undefined {
  const trace = handlers.tracesIn(node.getSourceFile()).find(({ handler }) => handler.node === node);
  return trace?.endings.some(
    (ending) => (ending.kind === "throws" && !endsProcess(project, ending.node)) || ending.kind === "rejects",
  );
}

function mayBeInFlight(analysis: Analysis, { tryBlock, catchClause }: ts.TryStatement): boolean {
  if (!catchClause) return analysis.throwProof.summaryOfPart(tryBlock).throws.length > 0;
  return letsErrorOut(analysis, catchClause) ?? false;
}

function mayReject(analysis: Analysis, promise: ts.Expression): boolean {
  const link = bare(promise);
  const [handler] = ts.isCallExpression(link) && lastName(link.expression) === "catch" ? link.arguments : [];
  return (
    (handler && letsErrorOut(analysis, bare(handler))) ??
    analysis
      .failureProof()
      .summaryOfDropping(promise)
      .outOfBand.some(({ unawaited }) => unawaited === promise)
  );
}

/** Whether a way out, or each rethrow of the handler that takes its error first, provably replaces no error. */
function isCareful(project: Project, node: ts.Node, statement: ts.TryStatement): boolean {
  const clause = catcherOf(node)?.catchClause;
  const rethrows = clause && contains(statement.finallyBlock ?? node, clause) ? throwsLeaving(clause) : [];
  const isSafe = (each: ts.Node): boolean => cannotMask(project, each, statement);
  return isSafe(node) || (rethrows.length > 0 && rethrows.every(isSafe));
}

function inBlock(analysis: Analysis, statement: ts.TryStatement): Masking[] {
  const block = statement.finallyBlock;
  if (!block) return [];
  const jumps = jumpsOutOf(block).map((node): Suspect => ({ kind: "jump", node, raised: [] }));
  const raisers = raisersIn(analysis.project.symbols, block, failuresOf(analysis).summaryOfPart(block).throws);
  const suspects = [...jumps, ...raisers.filter(({ node }) => !jumps.some((jump) => contains(jump.node, node)))];
  if (suspects.length === 0) return [];
  const inFlight = analysis.contractFlow.summaryOf(enclosingUnit(statement)).arrivals?.get(block) ?? [];
  if (inFlight.length === 0 && !mayBeInFlight(analysis, statement)) return [];
  return suspects
    .filter(({ node }) => !isCareful(analysis.project, node, statement))
    .map((suspect) => ({ ...suspect, masked: classesOf(inFlight) }));
}

/** What a `finally` callback returns is ignored, but what it throws replaces the rejection. */
function inCallback(analysis: Analysis, call: ts.CallExpression): Masking[] {
  const { contractFlow: flow, project } = analysis;
  const [promise, [first]] = [receiverOf(call), call.arguments];
  const callback = first && lastName(call.expression) === "finally" ? bare(first) : undefined;
  if (!promise || !callback) return [];
  const failures = failuresOf(analysis);
  const { throws, result } = isInlineFunction(callback)
    ? failures.summaryOf(callback)
    : failures.summaryOfCalling(callback);
  const raises = [...throws, ...result.rejections];
  const raised = essential(raises.filter(isChecked).map(({ type }) => type));
  const byName: Suspect[] = raised.length > 0 ? [{ kind: "call", node: callback, raised }] : [];
  const suspects = isInlineFunction(callback) ? raisersIn(project.symbols, callback.body, raises) : byName;
  if (suspects.length === 0 || !isThenable(project.checker, project.checker.getTypeAtLocation(promise))) return [];
  const inFlight = flow.summaryOfPart(promise).result.rejections;
  if (inFlight.length === 0 && !mayReject(analysis, promise)) return [];
  return suspects.map((suspect) => ({ ...suspect, masked: classesOf(inFlight) }));
}

/** Whether a use of the error only asks something of it. */
function onlyAsks(use: ts.Node): boolean {
  const fate = fateOf(use);
  return fate.kind === "member" || fate.kind === "called" || fate.kind === "passed"
    ? onlyAsks(fate.by)
    : isCondition(use);
}

/** The calls of a catch clause that can fail before the error is used, which it is further on. */
function inClause(analysis: Analysis, { catchClause }: ts.TryStatement): Masking[] {
  const { symbols } = analysis.project;
  const variable = catchClause?.variableDeclaration;
  if (!variable) return [];
  const { block } = catchClause;
  const uses = symbols.referencesTo(variable).filter((use) => !onlyAsks(use));
  // A closure may have used it by the time that it is made.
  const until = uses.map((use) => ts.findAncestor(use, (at) => bodyAround(at) === bodyAround(block)) ?? use);
  const beforeUse = pathsThrough(block, { until });
  const isEarly = (node: ts.Node): boolean => {
    if (!beforeUse.reaches(node) || uses.some((use) => contains(node, use))) return false;
    const after = pathsAfter(node, { within: block });
    return uses.some((use) => after.reaches(use));
  };
  const isStep = (node: ts.Node): node is ts.Node => isCall(node) || ts.isAwaitExpression(node);
  const raises = block.statements
    .filter((each) => findOwn(each, isStep).some(isEarly))
    .flatMap((each) => failuresOf(analysis).summaryOfPart(each).throws)
    // What a callee parses is seldom what the clause gives it.
    .filter((raise) => isOutside(raise) || raise.reach === DEFAULT_DEPTH);
  return raisersIn(symbols, block, raises)
    .filter(({ kind, node }) => kind === "call" && isEarly(node))
    .map((suspect) => ({ ...suspect, kind: "cleanUp", masked: [] }));
}

/** The ways out of `finally` blocks and callbacks that can replace an error in flight. */
export function maskingIn(analysis: Analysis, file: ts.SourceFile, inCatchClauses: boolean): Masking[] {
  const { tries, calls } = outlineOf(file);
  const all = [
    ...tries.flatMap((statement) => [
      ...(inCatchClauses ? inClause(analysis, statement) : []),
      ...inBlock(analysis, statement),
    ]),
    ...calls.flatMap((call) => inCallback(analysis, call)),
  ];
  return uniqueBy(all, ({ node }) => node).filter(
    (each) => !CONVENTIONS.releaseOfListedResource(analysis.project, each),
  );
}
