import { isObjectType } from "ts-api-utils";
import ts from "typescript";
import { isClassError, type ErrorType } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import { Project } from "../program/project.js";
import { presentArms } from "../program/types.js";

const PRIMITIVE =
  ts.TypeFlags.StringLike | ts.TypeFlags.NumberLike | ts.TypeFlags.BooleanLike | ts.TypeFlags.BigIntLike;

/** Whether the written type of an expression has only primitives, instances of classes that are no errors or promises, and lists of those. */
export function isOnlyData(project: Project, expression: ts.Expression): boolean {
  const { checker, symbols } = project;
  const isData = (type: ts.Type, isElement: boolean): boolean => {
    const element = !isElement && checker.isArrayType(type) ? type.getNumberIndexType() : undefined;
    if (element) return presentArms(element).every((arm) => isData(arm, true));
    const symbol = type.getSymbol();
    const isInstance =
      symbol &&
      symbol.flags & ts.SymbolFlags.Class &&
      isObjectType(type) &&
      !(type.objectFlags & ts.ObjectFlags.Anonymous);
    if (!isInstance) return (type.flags & PRIMITIVE) !== 0;
    const { isError, lineage } = errorTypesOf(project).ofSymbol(symbol);
    const hasOwnProtocol = (each: ErrorType): boolean =>
      isClassError(each) && (each.builtin || !!each.symbol.members?.has(ts.escapeLeadingUnderscores("then")));
    return !isError && ![...lineage].some(hasOwnProtocol);
  };
  const type = symbols.written.of(expression);
  return type !== undefined && presentArms(type).every((arm) => isData(arm, false));
}
