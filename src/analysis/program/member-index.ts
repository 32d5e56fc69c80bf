import ts from "typescript";
import { append, lazy, memo, weakMemo } from "../caching/memo.js";
import { bare, lastName } from "../syntax/expressions.js";
import { callName, initializerOf, isFunctionNode, isInlineFunction } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName, nodesAt } from "../syntax/tree.js";
import { isPlatform, type Origin } from "./origins.js";

/** What can follow a dot in a declaration file: members, and what a module or namespace exports. */
export function declaredIn(file: ts.SourceFile): ts.Node[] {
  const members: ts.Node[] = [];
  const visit = (node: ts.Node): undefined => {
    if (ts.isInterfaceDeclaration(node) || ts.isClassDeclaration(node) || ts.isTypeLiteralNode(node)) {
      for (const member of node.members) {
        members.push(member);
        if (ts.isPropertySignature(member) && member.type) visit(member.type);
      }
    } else if (ts.isFunctionDeclaration(node) || (ts.isExportSpecifier(node) && node.propertyName)) members.push(node);
    else if (node.kind > ts.SyntaxKind.LastToken && !ts.isImportDeclaration(node)) {
      if (ts.isVariableDeclaration(node)) members.push(node);
      ts.forEachChild(node, visit);
    }
  };
  visit(file);
  return members;
}

const membersOfFile = weakMemo((file: ts.SourceFile) => {
  const nodes = file.isDeclarationFile ? declaredIn(file) : outlineOf(file).members;
  return { nodes, names: nodes.map((node) => declaredName(node) ?? "") };
});

const namesOfFile = weakMemo((file: ts.SourceFile) => new Set(declaredIn(file).map(callName)));

/** Whether a type is written as a function's, or by one of `names`. */
function isFunctionType(type: ts.TypeNode | undefined, names: ReadonlySet<string | undefined>): boolean {
  if (!type || ts.isFunctionTypeNode(type)) return type !== undefined;
  if (ts.isUnionTypeNode(type)) return type.types.some((arm) => isFunctionType(arm, names));
  if (ts.isParenthesizedTypeNode(type)) return isFunctionType(type.type, names);
  if (ts.isArrayTypeNode(type)) return isFunctionType(type.elementType, names);
  if (!ts.isTypeReferenceNode(type)) return false;
  const name = ts.isIdentifier(type.typeName) ? type.typeName.text : type.typeName.right.text;
  return names.has(name) || (type.typeArguments?.some((each) => isFunctionType(each, names)) ?? false);
}

/** The names that a declaration file gives to the types of functions. */
const functionTypesIn = weakMemo((file: ts.SourceFile): ReadonlySet<string | undefined> => {
  const names = new Set<string | undefined>(["Function"]);
  const visit = (node: ts.Node): undefined => {
    if (ts.isTypeAliasDeclaration(node)) {
      if (ts.isConditionalTypeNode(node.type) || isFunctionType(node.type, names)) names.add(node.name.text);
    } else if (ts.isInterfaceDeclaration(node)) {
      if (node.members.some(ts.isCallSignatureDeclaration)) names.add(node.name.text);
    } else if (ts.isSourceFile(node) || ts.isModuleDeclaration(node) || ts.isModuleBlock(node))
      ts.forEachChild(node, visit);
  };
  visit(file);
  return names;
});

const callbackTakersIn = weakMemo((file: ts.SourceFile): ReadonlySet<string | undefined> => {
  const takes = (member: ts.Node): boolean =>
    ts.isFunctionLike(member) && member.parameters.some(({ type }) => isFunctionType(type, functionTypesIn(file)));
  return new Set(file.fileName.includes("/node/") ? declaredIn(file).filter(takes).map(callName) : []);
});

const assertionsIn = weakMemo((file: ts.SourceFile): (string | undefined)[] =>
  Array.from(file.text.matchAll(/[:>]\s*asserts\s/g), ({ index, 0: { length } }) =>
    nodesAt(file, index + length - 2).findLast(ts.isFunctionLike),
  ).map((each) => each && callName(each)),
);

function mayBeFunction(value: ts.Expression | undefined): boolean {
  const node = value && bare(value);
  if (!node || ts.isIdentifier(node)) return node !== undefined;
  return node.kind > ts.SyntaxKind.LastToken && !ts.isObjectLiteralExpression(node) && !ts.isTemplateExpression(node);
}

/** Every word that the parser met. TypeScript keeps this table without promising to, so it may be missing. */
const wordsOf = ({ identifiers }: ts.SourceFile & { readonly identifiers?: ReadonlySet<string> }) => identifiers;

/** What a name after a dot can mean, anywhere in the program. That often saves the type of what is before the dot. */
export class MemberIndex {
  constructor(
    private readonly program: ts.Program,
    private readonly originOf: (file: ts.SourceFile) => Origin,
  ) {}

  /** The declarations outside the platform. */
  named(name: string): readonly ts.Node[] {
    return this.index().get(name) ?? [];
  }

  /** Whether a function of Node's with this name has a parameter that may be a callback. */
  readonly takesCallbackOnPlatform = memo((name: string): boolean =>
    this.filesOf(true).some((file) => callbackTakersIn(file).has(name)),
  );

  readonly isOnPlatform = memo((name: string): boolean =>
    this.filesOf(true).some((file) => (wordsOf(file) ?? namesOfFile(file)).has(name)),
  );

  /** Whether anything of this name has an `asserts` signature. */
  mayAssert(name: string | undefined): boolean {
    return this.assertions().has(name);
  }

  private readonly assertions = lazy(() => new Set(this.program.getSourceFiles().flatMap(assertionsIn)));

  /** Whether a member of this name can be a function whose body is there to read. */
  readonly mayHaveBody = memo((name: string): boolean =>
    this.named(name).some(
      (member) => isFunctionNode(member) || mayBeFunction(initializerOf(member)) || ts.isExportSpecifier(member),
    ),
  );

  /** Whether a member of this name is written as a function, as a list, or as what a call makes of a function. */
  readonly isWrittenAsFunction = memo((name: string): boolean =>
    this.named(name).some((member) => {
      const initializer = initializerOf(member);
      const value = initializer && bare(initializer);
      if (isFunctionNode(member) || !value) return isFunctionNode(member) && !ts.isAccessor(member);
      if (ts.isVariableDeclaration(member) && (ts.isArrayLiteralExpression(value) || ts.isIdentifier(value)))
        return true;
      return (
        isInlineFunction(value) ||
        (ts.isCallExpression(value) &&
          (lastName(value.expression) === "bind" || value.arguments.some(isInlineFunction)))
      );
    }),
  );

  private readonly index = lazy(() => {
    const index = new Map<string, ts.Node[]>();
    for (const { nodes, names } of this.filesOf(false).map(membersOfFile))
      nodes.forEach((node, at) => append(index, names[at] ?? "", node));
    return index;
  });

  readonly filesOf = memo((platform: boolean) =>
    this.program.getSourceFiles().filter((file) => isPlatform(this.originOf(file)) === platform),
  );
}
