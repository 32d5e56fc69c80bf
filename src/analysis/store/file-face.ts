// What other files can see of a file. An edit that leaves this as it is changes no type and no contract outside it.
import ts from "typescript";
import { CAPTURE_OPTION } from "../contracts/captured-rejections.js";
import { lastName } from "../syntax/expressions.js";
import { initializerOf, isFunctionNode, isInlineFunction, isWrittenInCall } from "../syntax/functions.js";
import { declaredName, findAll, hasModifier, walk } from "../syntax/tree.js";

/** A statement at the top of a file, or a member of a class there. It holds no node: an editor reuses those. */
interface Part {
  readonly text: string;
  /** Its text without the bodies of its functions, but with their tags and the types that are inferred from them. */
  readonly face: string;
  /** What it declares or constructs anywhere in it, which code elsewhere may reach by name alone. */
  readonly names: readonly string[];
  /** Set where it is nothing but a function or variables of these names. */
  readonly values?: readonly string[];
}

export type FileFace = readonly Part[];

const IN_FULL: ts.TypeFormatFlags =
  ts.TypeFormatFlags.NoTruncation | ts.TypeFormatFlags.UseFullyQualifiedType | ts.TypeFormatFlags.InTypeAlias;

/** What counts for the whole program, wherever it is written. */
const FAR_REACHING = new RegExp(`(?:@(?:throws|exception|rejects|unchecked|inheritDoc)|${CAPTURE_OPTION}).*`, "gi");

/** A field with no type gets one from the constructor. */
const typesFields = (node: ts.Node): boolean =>
  (ts.isConstructorDeclaration(node) || ts.isClassStaticBlockDeclaration(node)) &&
  node.parent.members.some((each) => ts.isPropertyDeclaration(each) && !each.type && !each.initializer);

/** The type that the compiler infers for a declaration, where none is written. */
function inferredAt(checker: ts.TypeChecker, node: ts.Node): string {
  if (isFunctionNode(node)) {
    const signature =
      node.type || ts.isConstructorDeclaration(node) || isWrittenInCall(node)
        ? undefined
        : checker.getSignatureFromDeclaration(node);
    return signature ? checker.signatureToString(signature, undefined, IN_FULL) : "";
  }
  const value = "type" in node && node.type ? undefined : initializerOf(node);
  const isFromBody = value && !isInlineFunction(value) && findAll(value, isFunctionNode).length > 0;
  return isFromBody ? checker.typeToString(checker.getTypeAtLocation(value), undefined, IN_FULL) : "";
}

function faceOfPart(checker: ts.TypeChecker, part: ts.Node, end: number): string {
  const { text } = part.getSourceFile();
  const pieces: string[] = [];
  let from = part.pos;
  const visit = (node: ts.Node): boolean => {
    if (node.pos >= end) return false;
    pieces.push(inferredAt(checker, node));
    if (!isFunctionNode(node) || typesFields(node)) return true;
    pieces.push(
      text.slice(from, node.body.pos),
      ...(text.slice(node.body.pos, node.body.end).match(FAR_REACHING) ?? []),
    );
    from = node.body.end;
    return false;
  };
  if (visit(part)) walk(part, visit);
  return [...pieces.filter(Boolean), text.slice(from, end)].join("\n");
}

function namesIn(part: ts.Node): string[] {
  const isNamed = (node: ts.Node): node is ts.Node =>
    ts.isClassElement(node) || ts.isObjectLiteralElement(node) || ts.isTypeElement(node) || ts.isNewExpression(node);
  return [part, ...findAll(part, isNamed)].flatMap(
    (node) => (ts.isNewExpression(node) ? lastName(node.expression) : declaredName(node)) ?? [],
  );
}

function valuesDeclaredBy(part: ts.Node): string[] | undefined {
  const declarations = ts.isVariableStatement(part)
    ? part.declarationList.declarations
    : ts.isFunctionDeclaration(part)
      ? [part]
      : undefined;
  const names = declarations?.map(declaredName);
  return !hasModifier(part, ts.SyntaxKind.DefaultKeyword) && names?.every((name) => name !== undefined)
    ? names
    : undefined;
}

/** `earlier` saves the types of the parts that have not changed. */
export function faceOf(checker: ts.TypeChecker, file: ts.SourceFile, earlier: FileFace = []): FileFace {
  const known = new Map(earlier.map((part) => [part.text, part]));
  const partOf = (node: ts.Node, end = node.end, owner = ""): Part => {
    const text = owner + file.text.slice(node.pos, end);
    const names = (): string[] => (end === node.end ? namesIn(node) : []);
    return (
      known.get(text) ?? {
        text,
        face: owner + faceOfPart(checker, node, end),
        names: names(),
        values: valuesDeclaredBy(node),
      }
    );
  };
  return file.statements.flatMap((statement) =>
    ts.isClassDeclaration(statement)
      ? [
          partOf(statement, statement.members.pos),
          ...statement.members.map((member) => partOf(member, member.end, `${declaredName(statement) ?? ""}.`)),
        ]
      : partOf(statement),
  );
}

export interface Difference {
  /** The names in the parts that have changed. */
  readonly names: readonly string[];
  /** The functions and variables that have come, gone, or look otherwise from outside. */
  readonly values: readonly string[];
}

/** Nothing where more has changed than bodies, functions and variables. */
export function differenceOf(before: FileFace, after: FileFace): Difference | undefined {
  const unmatched = (key: "text" | "face"): Part[] => {
    const [old, now] = [before, after].map((parts) => new Set(parts.map((part) => part[key])));
    return [...before.filter((part) => !now?.has(part[key])), ...after.filter((part) => !old?.has(part[key]))];
  };
  const changed = new Set(unmatched("face"));
  const [old, now] = [before, after].map((parts) =>
    parts.flatMap((part) => (changed.has(part) ? [] : part.face)).join("\n"),
  );
  if (old !== now || [...changed].some(({ values }) => !values)) return undefined;
  return {
    names: unmatched("text").flatMap(({ names, values = [] }) => [...names, ...values]),
    values: [...changed].flatMap(({ values = [] }) => values),
  };
}
