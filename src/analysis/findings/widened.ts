import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { taggedNodesOf } from "../contracts/doc-comments.js";
import { contextsOf, implementedBy, membersNamed, signatureDeclarations } from "../contracts/inheritance.js";
import { fillInFrom } from "../contracts/type-arguments.js";
import { covers, essential, isCustomClass, type ErrorType } from "../errors/error-type.js";
import { isChecked } from "../flow/raise.js";
import { leaving } from "../flow/summary.js";
import { bare, callTaking, isAccess, isAssignment, isCall, lastName } from "../syntax/expressions.js";
import { heldFunction, holderOf, isFunctionNode, isInlineFunction, isStatic } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, parentOf } from "../syntax/tree.js";

/** A function that can fail in ways that the contract it stands behind does not have. */
export interface Widening {
  /** The tagged function, or the expression that is assigned. */
  readonly node: ts.Node;
  /** The interface member, base method or function type. */
  readonly base: ts.Node;
  readonly added: readonly ErrorType[];
}

/** Whether a function is in a constant that only `satisfies` a type, and so is still called under its own. */
function keepsOwnType(node: ts.Node): boolean {
  const isLiteralPart = (at: ts.Node): boolean =>
    ts.isPropertyAssignment(at) ||
    ts.isObjectLiteralExpression(at) ||
    ts.isArrayLiteralExpression(at) ||
    (ts.isAsExpression(at) && ts.isConstTypeReference(at.type));
  const start = ts.isShorthandPropertyAssignment(node.parent) ? node.parent : node;
  const outer = ts.findAncestor(start.parent, (at) => !isLiteralPart(at));
  return !!outer && ts.isSatisfiesExpression(outer) && ts.isVariableDeclaration(outer.parent) && !outer.parent.type;
}

export function widenings(
  { project, contracts }: Analysis,
  node: ts.Node,
  types: readonly ErrorType[],
  bases: readonly ts.Node[],
  contexts = (): readonly ts.Type[] => contextsOf(project.checker, node),
): Widening[] {
  const checked = types.filter(
    (type) =>
      type.kind !== "parameter" && !contracts.waivers.waivesType(type) && !contracts.waivers.waivesAt(node, type),
  );
  // A property and its function type are one contract, which either may state.
  const declaredBy = (base: ts.Node): ErrorType[] =>
    bases
      .filter(
        (other) =>
          other === base ||
          !ts.isFunctionLike(other) ||
          !ts.isFunctionLike(base) ||
          (declaredName(other) === declaredName(base) && other.parent === base.parent),
      )
      .flatMap((each) => contracts.of(each)?.types ?? []);
  return bases.flatMap((base) => {
    const isRepeat = ts.isFunctionTypeNode(base) && bases.some((other) => !ts.isFunctionLike(other));
    if (isRepeat || !project.owns(base)) return [];
    if (keepsOwnType(node) && !contracts.of(base)) return [];
    const declared = declaredBy(base).flatMap((type) =>
      type.kind === "parameter" ? fillInFrom(project, type, contexts()) : type,
    );
    if (declared.some(({ kind }) => kind === "parameter")) return [];
    const added = essential(checked.filter((type) => !covers(declared, type)));
    return added.length === 0 ? [] : { node, base, added };
  });
}

/** The contracts that a tagged function stands behind. An argument is followed by the flow analysis instead. */
export function basesOf({ project }: Pick<Analysis, "project">, node: ts.Node): ts.Node[] {
  const literal = ts.findAncestor(node.parent, (at) => !ts.isPropertyAssignment(at));
  const isArgument =
    callTaking(node) ?? (literal && ts.isObjectLiteralExpression(literal) ? callTaking(literal) : undefined);
  const isInferred = (base: ts.Node): boolean =>
    (isInlineFunction(base) && !ts.isPropertyDeclaration(base.parent)) || ts.isObjectLiteralExpression(parentOf(base));
  return isArgument || isStatic(holderOf(node) ?? node)
    ? []
    : implementedBy(project, node).filter((base) => !isInferred(base));
}

/** The checked errors of the function that an expression names. */
function errorsOfNamed(analysis: Analysis, value: ts.Expression): readonly ErrorType[] {
  const {
    project: { symbols },
    contracts,
    checkedFlow: flow,
  } = analysis;
  const node = bare(value);
  const named =
    isCall(node) && lastName(node.expression) === "bind" && isAccess(node.expression)
      ? node.expression.expression
      : node;
  if (!ts.isIdentifier(named) && !(isAccess(named) && analysis.names.mayConcern(lastName(named)))) return [];
  const body = ts.isIdentifier(named) ? symbols.functionOf(named) : undefined;
  const declaration = body ?? (analysis.names.mayConcern(lastName(named)) ? symbols.declarationOf(named) : undefined);
  const contract = declaration && contracts.of(heldFunction(declaration));
  if (contract || !body || contracts.isBoundary(body))
    return contract?.source === "catalogue" ? [] : (contract?.types ?? []);
  return leaving(flow.summaryOf(body))
    .filter(({ raise }) => isChecked(raise))
    .map(({ raise }) => raise.type);
}

function fromAssignment(analysis: Analysis, holder: ts.Node, value: ts.Expression): Widening[] {
  const types = analysis.relevanceIn(value.getSourceFile())(value) ? errorsOfNamed(analysis, value) : [];
  if (types.length === 0) return [];
  const {
    contracts,
    project: { checker, symbols },
  } = analysis;
  const own = isAssignment(holder) ? symbols.declarationOf(holder.left) : holder;
  if (own && (contracts.writtenOn(own) ?? (isAssignment(holder) && !("type" in own && own.type)))) {
    return contracts.writtenOn(own) ? widenings(analysis, value, types, [own]) : [];
  }
  if (ts.isObjectLiteralExpression(holder.parent)) {
    const expected = callTaking(holder.parent) ? undefined : checker.getContextualType(holder.parent);
    const members = expected ? membersNamed(checker, [expected], declaredName(holder) ?? "") : [];
    // Under `typeof` of the function, its callers see the function itself.
    const isItself = (member: ts.Node): boolean =>
      signatureDeclarations(checker.getTypeAtLocation(member)).some((each) => each === symbols.functionOf(value));
    return widenings(
      analysis,
      value,
      types,
      members.some(isItself)
        ? []
        : members.filter((member) => !ts.isObjectLiteralExpression(member.parent) && !isInlineFunction(member)),
      () => (expected ? [expected] : []),
    );
  }
  const expected = checker.getContextualType(value);
  return widenings(
    analysis,
    value,
    types,
    expected ? signatureDeclarations(expected).filter((each) => !isFunctionNode(each)) : [],
    () => (expected ? [expected] : []),
  );
}

/** A tagged constant that holds what a wrapper returns, as in `const load = traced(fetchOrder)`. */
function fromWrapper(analysis: Analysis, declaration: ts.Node): Widening[] {
  const value = ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  if (!value || !ts.isCallExpression(value) || lastName(value.expression) === "bind") return [];
  if (!analysis.isInFocus(value, "calls") || !analysis.contracts.writtenOn(declaration)) return [];
  const { throws, result } = analysis.checkedFlow.summaryOfCalling(value);
  const types = [...throws, ...result.rejections, ...result.iteration].filter(isChecked).map(({ type }) => type);
  return widenings(analysis, value, types, [declaration]);
}

/** A bare `{Error}` stands for the classes that the body lets out too. */
function spelledOut(
  { contractFlow: flow }: Analysis,
  node: ts.Node,
  types: readonly ErrorType[],
): readonly ErrorType[] {
  if (!isFunctionNode(node) || types.every(({ kind }) => kind !== "some")) return types;
  const raises = leaving(flow.summaryOf(node)).map(({ raise }) => raise);
  return [...types, ...raises.filter((raise) => isChecked(raise) || isCustomClass(raise.type)).map(({ type }) => type)];
}

/** The overrides, implementations and annotated assignments of a file that add errors to a contract. */
export function wideningsIn(analysis: Analysis, file: ts.SourceFile): Widening[] {
  const fromTags = taggedNodesOf(file).flatMap(({ declaration }) => {
    const node = heldFunction(isAssignment(declaration) ? declaration.right : declaration);
    const types = analysis.contracts.writtenOn(node)?.types ?? [];
    // A variable's own tag is what its callers see, whatever its annotation.
    const isSeen = ts.isVariableDeclaration(declaration);
    return types.length === 0 || isSeen
      ? []
      : widenings(analysis, node, spelledOut(analysis, node, types), basesOf(analysis, node));
  });
  // One report for each function, however many contracts it stands behind.
  const all = [...fromTags, ...assignedWideningsIn(analysis, file)];
  return all.filter(({ node }, index) => all.findIndex((other) => other.node === node) === index);
}

export function assignedWideningsIn(analysis: Analysis, file: ts.SourceFile): Widening[] {
  const assigned = outlineOf(file)
    .handovers.filter(({ value }) => analysis.isInFocus(value, "calls"))
    .flatMap(({ holder, value }) => fromAssignment(analysis, holder, value));
  return [...assigned, ...taggedNodesOf(file).flatMap(({ declaration }) => fromWrapper(analysis, declaration))];
}
