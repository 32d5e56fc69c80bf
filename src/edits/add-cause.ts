import ts from "typescript";
import type { Analysis } from "../analysis/analysis.js";
import { errorTypesOf } from "../analysis/errors/error-types.js";
import type { DroppedCause } from "../analysis/findings/dropped-causes.js";
import type { Holding } from "../analysis/handlers/holding.js";
import { keyOfName } from "../analysis/handlers/keys.js";
import { isUntyped, propertyType } from "../analysis/program/types.js";
import { argumentsOf, bare } from "../analysis/syntax/expressions.js";
import { isFunctionNode } from "../analysis/syntax/functions.js";
import { bindError } from "./bind-error.js";
import { removeLog } from "./remove-log.js";
import { insertAt, spanOf, type TextEdit } from "./text-edit.js";

type Context = Pick<Analysis, "project" | "handlers">;

/** Gives the caught error to a constructor, where it has a place for any value and keeps what is put there. */
function passCause({ project, handlers }: Context, { handler, maker }: DroppedCause): TextEdit[] | undefined {
  const { checker } = project;
  const errors = errorTypesOf(project);
  const given = argumentsOf(maker);
  const last = given.at(-1);
  const bound = errors.constructedBy(maker.expression) && bindError(project, handler, maker, "cause");
  if (!bound || !maker.arguments || given.some(ts.isSpreadElement)) return undefined;
  const overwrites = handler.variable ? project.symbols.writesTo(handler.variable) : [];
  if (overwrites.some(({ node }) => node.end <= maker.pos)) return undefined;
  const member = bound.name === "cause" ? "cause" : `cause: ${bound.name}`;

  const fits = (position: number, carry: Holding): boolean => {
    const accepts = ({ parameters, declaration }: ts.Signature): boolean => {
      const parameter = parameters[position];
      const isRest = declaration?.parameters.some((each) => ts.isParameter(each) && each.dotDotDotToken);
      if (!parameter || isRest) return false;
      const type = checker.getTypeOfSymbol(parameter);
      if (carry === "whole") return isUntyped(type) && declaration !== undefined && isFunctionNode(declaration);
      const options = checker.getNonNullableType(type);
      const cause = propertyType(checker, options, "cause");
      const isAlone =
        position < given.length ||
        options.getProperties().every(({ name, flags }) => name === "cause" || flags & ts.SymbolFlags.Optional);
      return cause !== undefined && isUntyped(cause) && isAlone;
    };
    const carries = Array.from({ length: position + 1 }, (_, index) => (index === position ? carry : undefined));
    return (
      checker.getTypeAtLocation(maker.expression).getConstructSignatures().some(accepts) &&
      handlers.factories.constructorKeeps(maker.expression, carries)
    );
  };

  const inOptions = { keys: ["cause"] };
  const append = (text: string): TextEdit => insertAt(last?.end ?? maker.end - 1, last ? `, ${text}` : text);
  let edit: TextEdit | undefined;
  if (last && ts.isObjectLiteralExpression(last) && fits(given.length - 1, inOptions)) {
    const final = last.properties.at(-1);
    const isTaken = last.properties.some(({ name }) => name && keyOfName(project, name) === "cause");
    edit = isTaken
      ? undefined
      : final
        ? insertAt(final.end, `, ${member}`)
        : { ...spanOf(last), text: `{ ${member} }` };
  } else if (last && bare(last).getText() === bound.name && fits(given.length - 1, inOptions))
    edit = { ...spanOf(last), text: `{ ${member} }` };
  else if (fits(given.length, inOptions)) edit = append(`{ ${member} }`);
  else if (fits(given.length, "whole")) edit = append(bound.name);
  else if (!last && fits(1, inOptions)) edit = append(`undefined, { ${member} }`);
  return edit && [...bound.edits, edit];
}

/** Makes the caught error the cause, and removes the log that would then be a second record of it. */
export function addCause(context: Context, dropped: DroppedCause): TextEdit[] | undefined {
  const [log, another] = dropped.logs;
  if (another || dropped.needsLogs) return undefined;
  const [passing, removal] = [passCause(context, dropped), log ? removeLog(context.project, log) : []];
  return passing && removal && [...passing, ...removal];
}
