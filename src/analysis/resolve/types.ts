import ts from "typescript";
import { mayNeverReturn } from "../prefilter/never-returning.js";
import { Project } from "../program/project.js";
import { neverReturns, signatureOf } from "../program/signatures.js";
import {
  armsOf,
  callSignaturesOf,
  isAbsent,
  isThenable,
  isUntyped,
  presentArms,
  propertyType,
} from "../program/types.js";
import type { Call } from "../syntax/expressions.js";

const PLAINLY_ITERABLE =
  /^(?:String|(?:Readonly)?(?:Map|Set)|\w+Array|NodeList(?:Of)?|HTMLCollection(?:Of)?|FileList|Headers|URLSearchParams|(?:Array|Map|Set|RegExpString)Iterator)$/;

/** What the type of an expression says of its value. */
export class Types {
  private readonly checker: ts.TypeChecker;

  constructor(private readonly project: Project) {
    this.checker = project.checker;
  }

  isPromise(node: ts.Node): boolean {
    return isThenable(this.checker, this.checker.getTypeAtLocation(node));
  }

  mayBePromise(expression: ts.Expression): boolean {
    const type = this.of(expression);
    return isUntyped(type) || isThenable(this.checker, type) || type.isTypeParameter();
  }

  /** Whether a call gives a function, and no promise. */
  givesFunction(call: Call): boolean {
    const type = this.of(call);
    return !isThenable(this.checker, type) && callSignaturesOf(type).length > 0;
  }

  isAny(expression: ts.Expression): boolean {
    return (this.of(expression).flags & ts.TypeFlags.Any) !== 0;
  }

  mayBeUndefined(expression: ts.Expression): boolean {
    return armsOf(this.of(expression)).some((arm) => isUntyped(arm) || arm.flags & ts.TypeFlags.Undefined);
  }

  mayBeAbsent(expression: ts.Expression): boolean {
    return armsOf(this.of(expression)).some((arm) => isAbsent(arm) || isUntyped(arm));
  }

  /** Whether it is a list or another collection of the platform, whose iterator runs no code of anyone's. */
  iteratesPlainly(expression: ts.Expression): boolean {
    const { checker } = this;
    const type = checker.getApparentType(checker.getNonNullableType(this.of(expression)));
    return !isUntyped(type) && (checker.isArrayLikeType(type) || PLAINLY_ITERABLE.test(type.getSymbol()?.name ?? ""));
  }

  /** Whether a call is of a type guard for promises. */
  guardsPromise(call: ts.CallExpression): boolean {
    const signature = signatureOf(this.project, call);
    const type = signature && this.checker.getTypePredicateOfSignature(signature)?.type;
    return type !== undefined && isThenable(this.checker, type);
  }

  neverReturns(call: ts.CallExpression): boolean {
    return mayNeverReturn(this.project, call) && neverReturns(this.project, call);
  }

  /** Whether a component takes for a prop only functions whose value it has no use for. */
  ignoresValueOf({ attributes }: ts.JsxOpeningLikeElement, prop: string): boolean {
    const props = this.checker.getContextualType(attributes);
    const signatures = (props ? presentArms(props) : []).flatMap((arm) => {
      const type = propertyType(this.checker, arm, prop);
      return type ? callSignaturesOf(type) : [];
    });
    return signatures.length > 0 && signatures.every((each) => each.getReturnType().flags & ts.TypeFlags.VoidLike);
  }

  private of(expression: ts.Expression): ts.Type {
    return this.project.symbols.written.orChecked(expression);
  }
}
