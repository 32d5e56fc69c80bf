import ts from "typescript";
import { append, weakMemo } from "../memo.js";
import { bare, isAssignment, lastName } from "./expressions.js";
import { initializerOf, isFunctionNode, isPrivate, type Unit, constructorUnit } from "./functions.js";
import { declaredName, walk } from "./tree.js";

export interface Handover {
  readonly holder: ts.Node;
  readonly value: ts.Expression;
}

function handoverAt(holder: ts.Node): Handover | undefined {
  const isUnannotated = (ts.isVariableDeclaration(holder) || ts.isPropertyDeclaration(holder)) && !holder.type;
  const isReturn = ts.isReturnStatement(holder) && ts.findAncestor(holder, ts.isFunctionLike)?.type !== undefined;
  const value = isAssignment(holder)
    ? holder.right
    : isReturn
      ? holder.expression
      : isUnannotated
        ? undefined
        : initializerOf(holder);
  if (!value) return undefined;
  const node = bare(value);
  const name = lastName(ts.isCallExpression(node) ? node.expression : node);
  return name !== undefined && (!ts.isCallExpression(node) || name === "bind") ? { holder, value } : undefined;
}

/** What the rules look for in a file, gathered in one pass. */
export interface Outline {
  readonly units: readonly Unit[];
  readonly tries: readonly ts.TryStatement[];
  readonly calls: readonly ts.CallExpression[];
  readonly assertions: readonly (ts.NonNullExpression | ts.AssertionExpression)[];
  /** Reads of a member called `value`, which is a throwing getter on some Results. */
  readonly valueReads: readonly ts.PropertyAccessExpression[];
  /** Names that are put in an annotated variable, a member or an assignment's target, or returned under a return type. */
  readonly handovers: readonly Handover[];
  readonly privateNames: ReadonlySet<string>;
  /** Every identifier that may refer to a variable, by its text. */
  readonly identifiers: ReadonlyMap<string, readonly ts.Identifier[]>;
}

function isMemberLabel(node: ts.Identifier): boolean {
  const { parent } = node;
  return (ts.isPropertyAccessExpression(parent) || ts.isPropertyAssignment(parent)) && parent.name === node;
}

export const outlineOf = weakMemo((file: ts.SourceFile): Outline => {
  const units: Unit[] = [file];
  const tries: ts.TryStatement[] = [];
  const calls: ts.CallExpression[] = [];
  const assertions: (ts.NonNullExpression | ts.AssertionExpression)[] = [];
  const valueReads: ts.PropertyAccessExpression[] = [];
  const handovers: Handover[] = [];
  const privateNames = new Set<string>();
  const identifiers = new Map<string, ts.Identifier[]>();
  walk(file, (node) => {
    if (ts.isIdentifier(node)) {
      if (!isMemberLabel(node)) append(identifiers, node.text, node);
    } else if (ts.isCallExpression(node)) calls.push(node);
    else if (ts.isPropertyAccessExpression(node)) {
      if (node.name.text === "value") valueReads.push(node);
    } else if (ts.isNonNullExpression(node) || ts.isAssertionExpression(node)) assertions.push(node);
    else if (ts.isTryStatement(node)) tries.push(node);
    else if (isFunctionNode(node)) units.push(node);
    else if (ts.isClassLike(node)) {
      if (constructorUnit(node) === node) units.push(node);
      for (const member of node.members) if (isPrivate(member)) privateNames.add(declaredName(member) ?? "");
    } else {
      const handover = handoverAt(node);
      if (handover) handovers.push(handover);
    }
    return true;
  });
  return { units, tries, calls, assertions, valueReads, handovers, privateNames, identifiers };
});
