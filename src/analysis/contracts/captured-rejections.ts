import ts from "typescript";
import { weakMemo } from "../caching/memo.js";
import { noteEveryFile } from "../caching/reads.js";
import { ADDS_LISTENER } from "../catalogue/behaviours.js";
import { presenceOf } from "../catalogue/options.js";
import type { Project } from "../program/project.js";
import { presentArms } from "../program/types.js";
import { argumentsOf, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { isAsync } from "../syntax/functions.js";
import { baseOf } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { findAll } from "../syntax/tree.js";
import { writeAt } from "../syntax/writes.js";
import { makerOf } from "./entry-conditions.js";

export const CAPTURE_OPTION = "captureRejections";

const filesWithOption = weakMemo((project: Project) =>
  project.ownFiles().filter(({ text }) => text.includes(CAPTURE_OPTION)),
);

/** The calls of `super` that run when an instance of a class is made. */
function superCallsOf(project: Project, declaration: ts.Node | undefined, seen = new Set<ts.Node>()): Call[] {
  if (!declaration || !ts.isClassLike(declaration) || !project.owns(declaration) || seen.has(declaration)) return [];
  const base = baseOf(declaration);
  return [
    ...findAll(declaration, ts.isCallExpression).filter(
      ({ expression }) => expression.kind === ts.SyntaxKind.SuperKeyword,
    ),
    ...superCallsOf(project, base && project.symbols.declarationOf(base), seen.add(declaration)),
  ];
}

/** Whether a call adds an async listener to an emitter that makes an `error` event of its rejection. */
export function capturesRejections(project: Project, call: Call): boolean {
  const [emitter, [event, listener]] = [receiverOf(call), argumentsOf(call)];
  if (!emitter || !event || !listener || !ADDS_LISTENER.includes(lastName(call.expression) ?? "")) return false;
  const files = filesWithOption(project);
  if (files.length > 0) noteEveryFile();
  const callback = files.length > 0 ? project.symbols.functionOf(listener) : undefined;
  // The rejection of an `error` listener is not captured.
  if (!callback || !isAsync(callback) || (ts.isStringLiteralLike(event) && event.text === "error")) return false;
  const isSetForAll = files
    .flatMap((file) => outlineOf(file).memberUses.get(CAPTURE_OPTION) ?? [])
    .some((use) => writeAt(use)?.value?.kind === ts.SyntaxKind.TrueKeyword);
  const classes = presentArms(project.symbols.written.orChecked(emitter)).map(
    (arm) => arm.getSymbol()?.valueDeclaration,
  );
  const makers = [makerOf(project, call) ?? [], ...classes.map((each) => superCallsOf(project, each))].flat();
  return isSetForAll || presenceOf(project, CAPTURE_OPTION, makers.flatMap(argumentsOf)) === "written";
}
