// The value that every instance of a class is made with, as the `code` in `super("GONE")`.
import ts from "typescript";
import { literalOf, type Literal } from "../program/types.js";
import { bare, isAssignment, pathOf } from "../syntax/expressions.js";
import { isFunctionNode } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import { isClassError, type ClassError } from "./error-type.js";

/** A value, or the position of the constructor's argument that gives it. */
type Source = { readonly value: Literal } | { readonly position: number } | undefined;

function sourceIn(checker: ts.TypeChecker, owner: ts.Node | undefined, name: string, inherited: Source): Source {
  if (!owner || !ts.isClassLike(owner) || owner.getSourceFile().isDeclarationFile) return undefined;
  const made = owner.members.filter(ts.isConstructorDeclaration).find(isFunctionNode);
  if (!made?.body) return inherited;
  const positionOf = (word: string): Source => {
    const position = made.parameters.findIndex((each) => declaredName(each) === word);
    return position < 0 ? undefined : { position };
  };
  const read = (expression: ts.Expression | undefined): Source => {
    const given = expression && positionOf(bare(expression).getText());
    const value = expression && !given ? literalOf(checker, checker.getTypeAtLocation(expression)) : undefined;
    return value === undefined ? given : { value };
  };
  const steps = made.body.statements.filter(ts.isExpressionStatement).map(({ expression }) => expression);
  const assignment = steps.filter(isAssignment).findLast(({ left }) => pathOf(left) === `this.${name}`);
  if (assignment) return read(assignment.right);
  if (made.parameters.some((each) => ts.isParameterPropertyDeclaration(each, made) && declaredName(each) === name))
    return positionOf(name);
  if (!inherited || "value" in inherited) return inherited;
  const call = steps
    .filter(ts.isCallExpression)
    .find(({ expression }) => expression.kind === ts.SyntaxKind.SuperKeyword);
  return call?.arguments.some(ts.isSpreadElement) ? undefined : read(call?.arguments[inherited.position]);
}

export function constructedValueOf(checker: ts.TypeChecker, error: ClassError, name: string): Literal | undefined {
  const source = [...error.lineage]
    .filter(isClassError)
    .reduceRight(
      (inherited: Source, each) => sourceIn(checker, each.symbol.valueDeclaration, name, inherited),
      undefined,
    );
  return source && "value" in source ? source.value : undefined;
}
