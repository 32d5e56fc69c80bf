// What one function or class does when it is called, by its body or its contract.
import ts from "typescript";
import { membersNamed, overloadsOf, signatureDeclarations } from "../contracts/inheritance.js";
import { isClassError } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import type { Call } from "../syntax/expressions.js";
import { isDiscarded } from "../syntax/fate.js";
import {
  constructorUnit,
  holderOf,
  isAsync,
  isFunctionNode,
  isInlineFunction,
  parametersOf,
  type Unit,
} from "../syntax/functions.js";
import { baseOf } from "../syntax/members.js";
import { declaredName } from "../syntax/tree.js";
import { declaredBy, withRaisesOn } from "./declared.js";
import { withoutDefaults } from "./defaults.js";
import { Frame } from "./frame.js";
import { callersPart } from "./hand-downs.js";
import { infer } from "./inferred.js";
import { onlyBindsOptions, pickedOverload } from "./overloads.js";
import { union, unknownAt } from "./raise.js";
import { UNEVENTFUL, type Summary } from "./summary.js";
import { calling, isBlank, joinAll, listOf, type FunctionValue, type Scope, type Value } from "./value.js";
export function construct(
  frame: Frame,
  callable: FunctionValue,
  node: ts.ClassLikeDeclaration,
  given: readonly Value[],
  call?: Call,
): Summary {
  const { flow } = frame;
  const own = node.members.find(ts.isConstructorDeclaration);
  if (own) return runFunction(frame, { ...callable, declaration: own }, given, call);
  const base = baseOf(node);
  const { project } = frame.context;
  const inherited =
    base && (flow.policy.seesBodies || frame.context.names.mayConcern(declaredName(node)) || given.length > 0)
      ? project.checker.getTypeAtLocation(base).getConstructSignatures()[0]
      : undefined;
  const declaration = inherited?.declaration;
  let { throws } = declaration ? runFunction(frame, { ...callable, declaration }, given, call) : UNEVENTFUL;
  if (!flow.policy.seesBodies) return { ...UNEVENTFUL, throws };
  if (flow.policy.tracksUnknown && (node.getSourceFile().isDeclarationFile || (base && !inherited)))
    throws = union(throws, [unknownAt(node, "no body")]);
  // The field initializers of this class run, and those of the classes between it and the constructor.
  const self = project.checker.getTypeAtLocation(node).getSymbol();
  for (const ancestor of self ? errorTypesOf(project).ofSymbol(self).lineage : []) {
    const each = isClassError(ancestor) ? ancestor.symbol.valueDeclaration : undefined;
    if (each && ts.isClassLike(each) && constructorUnit(each) === each)
      throws = union(throws, flow.summaryOf(each).throws);
  }
  return { ...UNEVENTFUL, throws };
}

export function bodyOf(frame: Frame, declaration: ts.Node): Unit | undefined {
  if (isFunctionNode(declaration)) return declaration;
  if (declaration.getSourceFile().isDeclarationFile) return undefined;
  return overloadsOf(frame.context.project.checker, declaration).find(isFunctionNode);
}

/** A parameter, or a member of one, whose type has a contract raises that, whatever is passed for it. */
function withoutDeclared(frame: Frame, parameter: ts.ParameterDeclaration, value: Value): Value | undefined {
  const { contracts, project } = frame.context;
  const type = (): ts.Type => project.checker.getTypeAtLocation(parameter);
  const hasContract = (declarations: readonly ts.Node[]): boolean => declarations.some((each) => contracts.of(each));
  if (value.callables.length > 0 && frame.context.names.mayHold(parameter)) {
    if (contracts.writtenOn(parameter) ?? hasContract(signatureDeclarations(type()))) return undefined;
  }
  const isDeclared = (name: string): boolean =>
    frame.context.names.mayConcern(name) && hasContract(membersNamed(project.checker, [type()], name));
  const members = [...(value.members ?? [])].filter(([name]) => !isDeclared(name));
  return members.length === (value.members?.size ?? 0) ? value : { ...value, members: new Map(members) };
}

const restOf = (rest: readonly Value[]): Value => ({
  ...listOf(joinAll(rest)),
  level: rest[0]?.level,
});

function scopeFor(frame: Frame, callable: FunctionValue, body: Unit, given: readonly Value[]): Scope {
  if (given.length === 0 || !isFunctionNode(body)) return callable.scope;
  const scope = new Map(callable.scope);
  for (const [index, parameter] of parametersOf(body).entries()) {
    const value = parameter.dotDotDotToken ? restOf(given.slice(index)) : given[index];
    scope.delete(parameter);
    if (!value || isBlank(value)) continue;
    const undeclared = frame.flow.policy.seesBodies ? value : withoutDeclared(frame, parameter, value);
    if (undeclared) scope.set(parameter, undeclared);
  }
  return scope;
}

export function runFunction(
  frame: Frame,
  callable: FunctionValue,
  given: readonly Value[],
  call: Call | undefined,
): Summary {
  const {
    flow,
    context: { contracts },
  } = frame;
  const declaration = pickedOverload(frame, callable.declaration, call);
  const body = bodyOf(frame, declaration);
  const scope = body ? scopeFor(frame, callable, body, given) : callable.scope;
  if (body && call && isAsync(body) && frame.skipsDeadEnds && isDiscarded(call, { chains: true })) return UNEVENTFUL;
  // If another function may run in its place, the answer is "anything" whatever the body says.
  const isIrrelevant = flow.policy.stopsAtUnknown && !flow.policy.findsFailures && callable.unknownTarget !== undefined;
  if (flow.policy.seesBodies)
    return infer(frame, callable, declaration, body && !isIrrelevant ? flow.summaryOf(body, scope) : undefined, call);

  // Whether a callback inherits a contract costs its contextual type, and matters only if it raises something.
  const isCallback = isInlineFunction(declaration) && !holderOf(declaration) && !callable.hidesOwnErrors;
  if (body && isCallback && !contracts.writtenOn(declaration)) {
    const summary = flow.summaryOf(body, scope);
    if (summary.throws.length + summary.result.rejections.length + summary.result.iteration.length === 0)
      return summary;
  }
  const contract = contracts.at({ ...callable, declaration });
  if (body && !contract && !callable.hidesOwnErrors && !contracts.of(body) && !contracts.isBoundary(body))
    return flow.summaryOf(body, withoutDefaults(frame, scope, body, call));
  if (contract && call && onlyBindsOptions(frame, declaration, call))
    return { ...UNEVENTFUL, result: calling(callable) };

  let summary = UNEVENTFUL;
  if (body && scope.size > 0) {
    const whole = flow.summaryOf(body, scope);
    summary = { ...whole, throws: whole.throws.filter(({ handedAt }) => handedAt), result: callersPart(whole.result) };
  }

  return withRaisesOn(
    frame,
    summary,
    declaration,
    declaredBy(frame, contract, call, callable.reference),
    contract?.channel,
  );
}
