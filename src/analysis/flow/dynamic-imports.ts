import ts from "typescript";
import { IMPORT_CALL } from "../catalogue/names.js";
import { alternativesOf, argumentsOf, type Call } from "../syntax/expressions.js";
import { declaredBy } from "./declared.js";
import type { Frame } from "./frame.js";
import { NONE, place, type Raise } from "./raise.js";

/** What an `import()` rejects with. A module that is named by a literal is part of the program, and taken to be there. */
export function rejectionsOfImport(frame: Frame, call: Call): readonly Raise[] {
  const { contracts, project } = frame.context;
  const [name] = argumentsOf(call);
  const isLiteral = (each: ts.Expression): boolean => ts.isStringLiteralLike(project.symbols.throughConstants(each));
  if (!name || alternativesOf(project.symbols.throughConstants(name)).every(isLiteral)) return NONE;
  const declaration = project.checker.resolveName(IMPORT_CALL, undefined, ts.SymbolFlags.Type, false)
    ?.declarations?.[0];
  const declared = declaredBy(frame, declaration && contracts.writtenOn(declaration), call, call.expression);
  return declared.map((raise) => place(raise, call.expression));
}
