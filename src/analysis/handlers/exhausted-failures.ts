import ts from "typescript";
import type { Test } from "../errors/error-tests.js";
import { descendsFrom } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import { armsOf, literalOf, literalsOf, propertyType, type Literal } from "../program/types.js";
import { dressed } from "../syntax/expressions.js";

/** The literals that a variable is compared with, by `===` or in a `switch`. */
function literalsComparedWith({ symbols, checker }: Project, variable: ts.Node): (Literal | undefined)[] {
  const others = symbols.referencesTo(variable).flatMap((use): ts.Expression[] => {
    const { parent } = dressed(use);
    if (ts.isSwitchStatement(parent))
      return parent.caseBlock.clauses.filter(ts.isCaseClause).map((each) => each.expression);
    const isEquality =
      ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.EqualsEqualsEqualsToken;
    return isEquality ? [parent.right] : [];
  });
  return others.map((other) => literalOf(checker, checker.getTypeAtLocation(other)));
}

/** Whether no failure of a Result can fail all of `tests`. Unlike what is thrown, its type lists them all. */
export function exhaustsFailures(project: Project, variable: ts.Node, tests: readonly Test[]): boolean {
  const { checker } = project;
  const tested = tests.flatMap((test) => (test.kind === "type" ? test.types : []));
  const shapes = tested.filter((type) => type.kind === "shape");
  const arms = armsOf(checker.getTypeAtLocation(variable));
  return arms.every((arm) => {
    const literal = literalOf(checker, arm);
    if (literal !== undefined)
      return tests.length >= arms.length && literalsComparedWith(project, variable).includes(literal);
    const isTakenByMember = shapes.some(({ property, value }) => {
      const type = propertyType(checker, arm, property);
      if (!type || value === undefined) return type !== undefined;
      const isTested = (each: Literal): boolean =>
        shapes.some((shape) => shape.property === property && shape.value === each);
      return literalsOf(checker, type)?.every(isTested) ?? false;
    });
    const classes = errorTypesOf(project).ofType(arm);
    return isTakenByMember || classes.every((each) => tested.some((type) => descendsFrom(each, type)));
  });
}
