import ts from "typescript";
import { weakMemo } from "../analysis/caching/memo.js";
import { overloadsOf } from "../analysis/contracts/inheritance.js";
import { callName, holderOf, isFunctionNode, qualifiedName } from "../analysis/syntax/functions.js";
import { findAll, lineOf } from "../analysis/syntax/tree.js";

/** The functions, methods and signatures of a file, in source order. */
const signaturesIn = weakMemo((file: ts.SourceFile): ts.SignatureDeclaration[] =>
  findAll(file, ts.isFunctionLike).filter((node) => !ts.isIndexSignatureDeclaration(node)),
);

/** The named functions of a file. An implementation stands for its overloads, and a parameter's type is no function. */
export function namedFunctionsIn(checker: ts.TypeChecker, file: ts.SourceFile): ts.SignatureDeclaration[] {
  return signaturesIn(file).filter(
    (node) =>
      qualifiedName(node) !== undefined &&
      !ts.isParameter(holderOf(node) ?? node) &&
      (isFunctionNode(node) || !overloadsOf(checker, node).some(isFunctionNode)),
  );
}

export function functionsNamed(checker: ts.TypeChecker, file: ts.SourceFile, name: string): ts.SignatureDeclaration[] {
  const all = namedFunctionsIn(checker, file);
  const exact = all.filter((node) => qualifiedName(node) === name);
  return exact.length > 0 ? exact : all.filter((node) => callName(node) === name);
}

/** The innermost named function that has this line in its code or its comment, or else the outermost nameless one. */
export function functionAtLine(
  checker: ts.TypeChecker,
  file: ts.SourceFile,
  line: number,
): ts.SignatureDeclaration | undefined {
  const spans = (node: ts.Node): boolean => {
    const holder = holderOf(node) ?? node;
    const outer = ts.isVariableDeclaration(holder) ? holder.parent.parent : holder;
    return lineOf(file, outer.getStart(file, true)) <= line && line <= lineOf(file, node.end);
  };
  const around = signaturesIn(file).filter(spans);
  const named = namedFunctionsIn(checker, file).filter((node) => around.includes(node));
  return named.find((node) => lineOf(file, node.getStart(file)) === line) ?? named.at(-1) ?? around[0];
}
