import ts from "typescript";
import { isSettler } from "../syntax/functions.js";

/** Whether its kind alone shows that a declaration neither is nor gives a promise or a Result. */
export const isPlainDeclaration = (node: ts.Node): boolean =>
  ts.isEnumDeclaration(node) ||
  ts.isEnumMember(node) ||
  ts.isModuleDeclaration(node) ||
  ts.isSourceFile(node) ||
  isSettler(node);
