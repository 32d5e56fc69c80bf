import ts from "typescript";
import type { Project } from "../program/project.js";
import { isThenable, presentArms, returnTypesOf } from "../program/types.js";
import { isAsync, isFunctionNode, isGenerator, returnedExpressions } from "../syntax/functions.js";

/** How the errors of a function reach its caller. */
export type Channel = "throws" | "rejections" | "iteration";

const ITERATORS = /^(?:Async)?(?:Generator|Iterable|IterableIterator|Iterator|IteratorObject)$/;

const COLLECTIONS = /^(?:Array|Uint8Array|Buffer|Map|Set|Record)$/;

/** The channel, where the return type as it is written leaves no doubt. */
function writtenChannel(type: ts.TypeNode): Channel | undefined {
  if (ts.isTypeReferenceNode(type)) {
    const name = type.typeName.getText();
    return name === "Promise" ? "rejections" : COLLECTIONS.test(name) ? "throws" : undefined;
  }
  if (ts.isUnionTypeNode(type))
    return type.types.every((arm) => writtenChannel(arm) === "throws") ? "throws" : undefined;
  const isPlain =
    type.kind <= ts.SyntaxKind.LastKeyword ||
    ts.isLiteralTypeNode(type) ||
    ts.isTypePredicateNode(type) ||
    ts.isArrayTypeNode(type) ||
    ts.isTupleTypeNode(type);
  return isPlain ? "throws" : undefined;
}

export function channelOf({ checker, symbols }: Project, declaration: ts.Node): Channel {
  if (isGenerator(declaration)) return "iteration";
  if (isAsync(declaration)) return "rejections";
  if (ts.isConstructorDeclaration(declaration) || ts.isSetAccessor(declaration)) return "throws";
  const written = ts.isFunctionLike(declaration) && declaration.type && writtenChannel(declaration.type);
  if (written) return written;

  // Inferring a return type checks much of the body.
  const values = isFunctionNode(declaration) && !declaration.type ? returnedExpressions(declaration) : undefined;
  const returned = values
    ? values.filter((value) => !ts.isObjectLiteralExpression(value)).map((value) => symbols.written.orChecked(value))
    : returnTypesOf(checker, declaration);
  if (returned.some((type) => isThenable(checker, type))) return "rejections";
  const iterates = returned.flatMap(presentArms).some((type) => ITERATORS.test(type.getSymbol()?.name ?? ""));
  return iterates ? "iteration" : "throws";
}
