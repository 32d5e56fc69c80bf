import ts from "typescript";
import type { Project } from "../analysis/program/project.js";
import { callSignaturesOf } from "../analysis/program/types.js";
import {
  argumentsOf,
  bare,
  callOf,
  callTaking,
  lastName,
  receiverOf,
  type Call,
} from "../analysis/syntax/expressions.js";
import { heldFunction, initializerOf, parametersOf } from "../analysis/syntax/functions.js";
import { nodesAt } from "../analysis/syntax/tree.js";

/** What a hover can be about. */
export type Subject =
  | { readonly kind: "function"; readonly node: ts.SignatureDeclaration }
  | { readonly kind: "call"; readonly node: Call }
  /** An expression that names a function, and does not call it. */
  | { readonly kind: "reference"; readonly node: ts.Expression }
  /** The variable of a handler, with the `try` block or the promise whose errors it gets. */
  | { readonly kind: "handler"; readonly node: ts.Block | ts.Expression };

function coveredBy(variable: ts.Node): ts.Block | ts.Expression | undefined {
  const { parent } = variable;
  if (ts.isVariableDeclaration(variable)) return ts.isCatchClause(parent) ? parent.parent.tryBlock : undefined;
  const call =
    ts.isParameter(variable) && parametersOf(variable.parent)[0] === variable ? callTaking(parent) : undefined;
  const position = { catch: 0, then: 1 }[(call && lastName(call.expression)) ?? ""];
  const handler = call && position !== undefined ? argumentsOf(call)[position] : undefined;
  return call && handler && bare(handler) === parent ? receiverOf(call) : undefined;
}

function declaredFunction(declaration: ts.Node): Subject | undefined {
  const { type }: ts.Node & { readonly type?: ts.Node } = declaration;
  const node = [heldFunction(declaration), type ?? []].flat().find(ts.isFunctionLike);
  return node && { kind: "function", node };
}

export function subjectAt({ symbols, checker }: Project, file: ts.SourceFile, position: number): Subject | undefined {
  const node = nodesAt(file, position).findLast((each) => each.getStart(file) <= position);
  if (!node) return undefined;
  // On a keyword, or on the arrow.
  if (ts.isFunctionLike(node)) return { kind: "function", node };
  if (node.kind === ts.SyntaxKind.EqualsGreaterThanToken) return declaredFunction(node.parent);
  if (!ts.isMemberName(node) && node.kind !== ts.SyntaxKind.SuperKeyword) return undefined;

  const { name }: ts.Node & { readonly name?: ts.Node } = node.parent;
  const isDeclared = name === node && !ts.isPropertyAccessExpression(node.parent);
  const use = isDeclared ? undefined : name === node ? node.parent : node;
  const call = use && callOf(use);
  if (call) return { kind: "call", node: call };
  const symbol = checker.getSymbolAtLocation(node);
  const declaration = symbol && symbols.unalias(symbol).valueDeclaration;
  if (!declaration) return undefined;
  const covered = coveredBy(declaration);
  if (covered) return { kind: "handler", node: covered };
  const written = declaredFunction(isDeclared && ts.isFunctionLike(node.parent) ? node.parent : declaration);
  if (written) return written;
  // A constant that holds what a wrapper returns, or a value of a function type.
  const value = use ?? initializerOf(declaration);
  return value && ts.isExpression(value) && callSignaturesOf(checker.getTypeAtLocation(node)).length > 0
    ? { kind: "reference", node: value }
    : undefined;
}
