import ts from "typescript";
import type { Test } from "../errors/error-tests.js";
import type { Halves } from "../errors/narrowing.js";
import type { UnknownCode } from "../resolve/functions.js";
import { Resolver } from "../resolve/resolver.js";
import type { Policy } from "../settings/policies.js";
import { enclosingUnit, type Unit } from "../syntax/functions.js";
import { idOf } from "../syntax/tree.js";
import { BodyWalker } from "./body-walker.js";
import { functionsGivenFor } from "./constructor-arguments.js";
import type { Flow } from "./frame.js";
import { heldBy } from "./held-values.js";
import { asCallback, invoke, runTargets } from "./invoke.js";
import { splitPlaceholder } from "./placeholders.js";
import { NONE, unknownAt, type Raise } from "./raise.js";
import { Summaries } from "./summaries.js";
import { UNEVENTFUL, type Summary } from "./summary.js";
import { bounded } from "./value-depth.js";
import { NO_SCOPE, NOTHING, Opacity, OPAQUE, withRaises, type Dispatch, type Scope, type Value } from "./value.js";
import { closureOf } from "./variables.js";

/**
 * A function is run once with no knowledge of its arguments. A call that hands it something that carries errors runs it
 * again: with those very arguments for a few levels of calls, and below that with placeholders, once for all callers.
 */
export class FlowEngine implements Flow {
  readonly unknown: Value;
  readonly settled: Value;

  constructor(
    readonly resolver: Resolver,
    readonly policy: Policy,
    private readonly summaries: Summaries,
  ) {
    const isRecorded = policy.unknownCode !== "ignored";
    this.unknown = isRecorded ? OPAQUE : NOTHING;
    this.settled = isRecorded ? { ...NOTHING, opacity: Opacity.Settled } : NOTHING;
  }

  summaryOf(unit: Unit, scope: Scope = NO_SCOPE): Summary {
    return this.ask("unit", unit, scope, () => {
      this.resolver.checkpoint();
      return new BodyWalker(this, unit, scope).run();
    });
  }

  summaryOfPart(part: ts.Statement | ts.Expression): Summary {
    return this.ask("part", part, NO_SCOPE, () => this.frameAround(part, NO_SCOPE).runPart(part));
  }

  summaryOfDropping(promise: ts.Expression): Summary {
    return this.ask("drop", promise, NO_SCOPE, () => this.frameAround(promise, NO_SCOPE).runDropped(promise));
  }

  summaryOfCalling(callee: ts.Expression | ts.MethodDeclaration): Summary {
    return this.ask("call", callee, NO_SCOPE, () => {
      const frame = this.frameAround(callee, NO_SCOPE);
      const value = ts.isMethodDeclaration(callee) ? closureOf(frame, callee, callee) : frame.evaluate(callee);
      const functions = ts.isMethodDeclaration(callee) ? value : (value.elements ?? asCallback(frame, value, callee));
      const { throws, result } = invoke(frame, functions, [], callee);
      const rejections = frame.unwaived(frame.rejectionsOf(result, callee), callee);
      return {
        ...UNEVENTFUL,
        throws,
        outOfBand: frame.outOfBand,
        result: withRaises(result, "rejections", rejections),
      };
    });
  }

  summaryOfDispatch(dispatch: Dispatch, given: readonly Value[]): Summary {
    const { declaration, targets } = dispatch;
    const { ids, solver } = this.summaries;
    const key = `dispatch${idOf(declaration)}/${idOf(targets)}/${given.map(ids.of).join()}`;
    const compute = (): Summary => runTargets(this.frameAround(declaration, NO_SCOPE), dispatch, given);
    return solver.ask({ key, subject: declaration, isDerived: true, compute });
  }

  split(raise: Raise, test: Test): Halves<Raise> {
    return raise.basis === "placeholder" ? splitPlaceholder(raise, test) : this.resolver.errors.split(raise, test);
  }

  frameAround(node: ts.Node, scope: Scope): BodyWalker {
    return new BodyWalker(this, enclosingUnit(node), scope);
  }

  valueOf(declaration: ts.Node, scope: Scope): Value {
    const compute = (): Summary => ({
      ...UNEVENTFUL,
      result: bounded(heldBy(this, declaration, scope), this.unknown, declaration),
    });
    return this.ask("value", declaration, scope, compute).result;
  }

  givenToConstructor(parameter: ts.ParameterDeclaration): Value {
    if (this.policy.view !== "this program" || !this.resolver.filter.mayBeFunction(parameter)) return NOTHING;
    const compute = (): Summary => ({ ...UNEVENTFUL, result: functionsGivenFor(this, parameter) });
    return this.ask("given", parameter, NO_SCOPE, compute).result;
  }

  unknownAt(site: ts.Node, why: UnknownCode): readonly Raise[] {
    return this.unknown === NOTHING ? NONE : [unknownAt(site, why)];
  }

  private ask(kind: string, subject: ts.Node, scope: Scope, compute: () => Summary): Summary {
    const { ids, solver } = this.summaries;
    const isDerived = scope.size > 0;
    return solver.ask({
      key: `${kind}${idOf(subject)}/${isDerived ? ids.ofScope(scope) : ""}`,
      subject,
      isDerived,
      compute,
    });
  }
}
