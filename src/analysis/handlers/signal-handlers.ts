// Whether a handler takes a signal, or lets it out.
import ts from "typescript";
import { frameworkCall, isSignalGuard, SIGNAL_PACKAGES, type Signal } from "../catalogue/signals.js";
import type { Condition } from "../errors/error-tests.js";
import { isClassError } from "../errors/error-type.js";
import { DEEPEST_HELPER } from "../limits/limits.js";
import { isCall } from "../syntax/expressions.js";
import { NOTHING_FAILS, pathsThrough, type Paths } from "../syntax/paths.js";
import { findOwn } from "../syntax/tree.js";
import type { TestContext } from "./context.js";
import type { ErrorTracker } from "./error-tracker.js";
import type { Handlers, HandlerTrace } from "./handlers.js";
import type { Question } from "./non-errors.js";
import type { Ending } from "./path.js";

type Context = TestContext & { readonly handlers: Handlers };

/** How a condition comes out. `either`: it does not ask about the error. `unsure`: it does, in a way that cannot be read. */
type Answer = boolean | "either" | "unsure";

/** The members that one signal or another has. */
const MEMBERS = new Set("digest message name stack status location body headers options isNotFound type".split(" "));

function answerToTest({ project }: Context, signal: Signal, { test, node }: Question): Answer {
  if (ts.isCallExpression(node) && isSignalGuard(project, node))
    return signal.guards.includes(frameworkCall(project, node)?.[0] ?? "");
  if (test.kind !== "type") return test.kind === "object" || "unsure";
  const answers = test.types.map((type): Answer => {
    if (type.kind === "shape") return MEMBERS.has(type.property) && "unsure";
    const declaration = type.kind === "class" ? type.symbol.valueDeclaration : undefined;
    if (!declaration || SIGNAL_PACKAGES.includes(project.originOf(declaration).packageName ?? "")) return "unsure";
    const isIt = isClassError(type) && type.builtin && type.name === signal.instanceOf;
    return isIt && (!test.byGuard || "unsure");
  });
  return answers.includes(true) || (answers.includes("unsure") && "unsure");
}

function answerTo(context: Context, signal: Signal, tracker: ErrorTracker, condition: Condition): Answer {
  if (condition.kind === "unrelated") return "either";
  if (condition.kind === "test") {
    if (tracker.isError(condition.subject)) return answerToTest(context, signal, condition);
    return tracker.holds(condition.subject) ? "unsure" : "either";
  }
  if (condition.kind === "not") {
    const answer = answerTo(context, signal, tracker, condition.operand);
    return typeof answer === "boolean" ? !answer : answer;
  }
  // A call that cannot be read is given as one test beside an unknown.
  if (
    condition.left.kind === "unrelated" &&
    condition.right.kind === "test" &&
    ts.isCallExpression(condition.right.node)
  )
    return answerTo(context, signal, tracker, condition.right);
  const decisive = condition.kind === "or";
  const answers = [condition.left, condition.right].map((side) => answerTo(context, signal, tracker, side));
  return ([decisive, "unsure", "either"] as const).find((each) => answers.includes(each)) ?? !decisive;
}

type Trace = Pick<HandlerTrace, "tracker" | "endings">;

/** Whether a value is the caught one itself, or what a helper that may give it back makes of it. */
function isAsCaught(context: Context, tracker: ErrorTracker, value: ts.Expression | undefined, depth: number): boolean {
  const node = value && context.project.symbols.throughConstants(value);
  if (!node || !isCall(node)) return !!value && tracker.of(value) === "whole";
  const inner =
    ts.isCallExpression(node) && depth < DEEPEST_HELPER ? context.handlers.traceOfCall(node, tracker) : undefined;
  return !!inner?.endings.some(
    (each) => each.kind !== "throws" && isAsCaught(context, inner.tracker, each.value, depth + 1),
  );
}

/** The places at which a body lets the signal go on. */
function waysOut(
  context: Context,
  signal: Signal,
  { tracker, endings }: Trace,
  body: ts.Node,
  depth: number,
): ts.Node[] {
  const { project, handlers } = context;
  const isSignal = (value: ts.Expression | undefined): boolean => isAsCaught(context, tracker, value, depth);
  const rethrows = (call: ts.CallExpression): boolean => {
    if (!call.arguments.some(isSignal)) return false;
    if (isSignalGuard(project, call)) return frameworkCall(project, call)?.[0] === signal.rethrower;
    const inner = depth < DEEPEST_HELPER ? handlers.traceOfCall(call, tracker) : undefined;
    return inner ? !takes(context, signal, inner, inner.helper.body, depth + 1) : handlers.stopsAt(call, tracker);
  };
  // One that the framework only makes steers just as well when the handler returns it.
  const letsOut = ({ kind, value }: Ending): boolean =>
    (kind === "throws" || kind === "rejects" || (depth === 0 && !!signal.isOnlyMade)) && isSignal(value);
  return [...endings.filter(letsOut).map(({ node }) => node), ...findOwn(body, ts.isCallExpression).filter(rethrows)];
}

function takes(context: Context, signal: Signal, trace: Trace, body: ts.Node, depth: number): boolean {
  const { tracker } = trace;
  const until = waysOut(context, signal, trace, body, depth);
  const search = (unsure: readonly boolean[]): Paths =>
    pathsThrough(body, {
      until,
      fails: NOTHING_FAILS,
      outcomes(condition) {
        const answer = answerTo(context, signal, tracker, context.errorTests.of(condition));
        const isSwitched = ts.isSwitchStatement(condition.parent) && tracker.isMentionedIn(condition.parent);
        return answer === "unsure" || isSwitched ? unsure : answer === "either" ? [true, false] : [answer];
      },
    });
  // A test that cannot be read may send it either way out, or neither.
  const possible = search([true, false]);
  return !until.some((way) => possible.reaches(way)) || search([]).exits.size > 0;
}

/** Whether a signal is sure to have a path through a handler on which it does not go on as it is. */
export const takesSignal = (context: Context, signal: Signal, trace: HandlerTrace): boolean =>
  takes(context, signal, trace, trace.handler.body, 0);
