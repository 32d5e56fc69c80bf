import path from "node:path";
import type ts from "typescript";
import { compareText } from "../analysis/findings/stories.js";

/** Lines and columns count from 1. */
export interface Location {
  readonly file: string;
  readonly line: number;
  readonly column: number;
}

/** A program keeps the names that it was given, which may be relative. */
export const absoluteNameOf = ({ fileName }: ts.SourceFile): string => path.resolve(fileName).replaceAll("\\", "/");

export function locationOf(node: ts.Node): Location {
  const file = node.getSourceFile();
  const { line, character } = file.getLineAndCharacterOfPosition(node.getStart(file));
  return { file: absoluteNameOf(file), line: line + 1, column: character + 1 };
}

export { compareText };

export const compareLocations = (a: Location, b: Location): number =>
  compareText(a.file, b.file) || a.line - b.line || a.column - b.column;
