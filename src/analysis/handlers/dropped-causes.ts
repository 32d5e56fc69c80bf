import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { isUntyped, neverReturns } from "../program/types.js";
import { isErrorType } from "../results/shapes.js";
import { argumentsOf, type Call } from "../syntax/expressions.js";
import { contains } from "../syntax/tree.js";
import { isIntact } from "./carriage.js";
import { makerOf } from "./failures.js";
import type { Handler } from "./handler.js";
import type { Fate } from "./handlers.js";
import { raises, type Ending } from "./path.js";

export interface DroppedCause {
  readonly handler: Handler;
  /** The `new`, the factory call, or the call of a helper that throws. */
  readonly maker: Call;
  /** `forgotten`: the maker is given the error, and does not keep it. */
  readonly how: "dropped" | "partOnly" | "forgotten";
}

function makerIn(analysis: Analysis, { handler, carriage }: Fate, { value, node }: Ending): Call | undefined {
  if (!value) return undefined;
  if (!ts.isCallExpression(value) || value !== node || !neverReturns(analysis.project.checker, value))
    return makerOf(analysis, value, handler.body);
  const endings =
    analysis.handlers.endingsOfHelper(
      value,
      value.arguments.map((argument) => carriage.of(argument)),
    ) ?? [];
  const throwsNew = (ending: Ending): boolean =>
    !ending.path.preserved && ending.value !== undefined && makerOf(analysis, ending.value, ending.node) !== undefined;
  return endings.length > 0 && endings.every(throwsNew) ? value : undefined;
}

/** The failure of a Result can be a string or a record, which has no stack to lose. */
function holdsNoError({ project }: Analysis, handler: Handler): boolean {
  if (handler.kind === "catch") return false;
  const { checker } = project;
  const [parameter] =
    checker
      .getContextualType(handler.call.arguments.find((each) => contains(each, handler.node)) ?? handler.call)
      ?.getNonNullableType()
      .getCallSignatures()[0]?.parameters ?? [];
  const type = handler.variable
    ? checker.getTypeAtLocation(handler.variable)
    : parameter && checker.getTypeOfSymbol(parameter);
  return (
    type !== undefined &&
    !isUntyped(type) &&
    !(type.isUnion() ? type.types : [type]).some((arm) => isErrorType(project, arm))
  );
}

function inHandler(analysis: Analysis, fate: Fate, all: readonly Fate[]): DroppedCause[] {
  const { handler, carriage, endings } = fate;
  const found = new Map<ts.Node, DroppedCause>();
  for (const ending of endings) {
    if (!raises(ending) || ending.path.preserved || ending.path.notError || analysis.handlers.passesOn(fate, ending))
      continue;
    const maker = makerIn(analysis, fate, ending);
    if (!maker || holdsNoError(analysis, handler)) continue;
    // Inside a nested handler it is that one's to answer for, and there the first error is as good a cause.
    const around = all.filter((other) => other !== fate && contains(other.handler.body, maker));
    if (around.some((other) => contains(handler.body, other.handler.node) || isIntact(other.carriage.of(maker))))
      continue;
    const given = argumentsOf(maker).map((argument) => carriage.of(argument));
    found.set(maker, {
      handler,
      maker,
      how: given.some(isIntact) ? "forgotten" : given.some(Boolean) ? "partOnly" : "dropped",
    });
  }
  return [...found.values()];
}

/** The new errors that handlers in a file raise in place of the caught one. */
export function droppedCausesIn(analysis: Analysis, file: ts.SourceFile): DroppedCause[] {
  const fates = analysis.handlers.fatesIn(file);
  return fates.flatMap((fate) => inHandler(analysis, fate, fates));
}
