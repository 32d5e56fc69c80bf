import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import type { Project } from "../program/project.js";
import { alternativesOf, bareAwaited, isAccess, isAssignment, pathOf } from "../syntax/expressions.js";
import { initializerOf, isFunctionNode, isLocal, isPrivate, returnedExpressions } from "../syntax/functions.js";
import { walk } from "../syntax/tree.js";
import { entryPointsOf, type EntryPoints } from "./entry-points.js";

/** The declaration at the top of a module or a namespace that a node is part of. */
function outermostDeclaration(node: ts.Node): ts.Node {
  const isAtTop = ({ parent }: ts.Node): boolean => ts.isSourceFile(parent) || ts.isModuleBlock(parent);
  return (
    ts.findAncestor(
      node,
      (at) => !ts.isSourceFile(at) && (ts.isVariableDeclaration(at) ? isAtTop(at.parent.parent) : isAtTop(at)),
    ) ?? node
  );
}

/** What the entry points of packages give out. */
export class PublicApi {
  constructor(private readonly project: Project) {}

  readonly entryPointsOf = memo((root: string): EntryPoints => entryPointsOf(this.project, root));

  has(node: ts.Node): boolean {
    return this.declarationsOf(this.project.originOf(node).root).has(outermostDeclaration(node));
  }

  /** Whether a user of its package can name a class: as an export, in a namespace, or as a member of an export. */
  canBeNamed(symbol: ts.Symbol, root: string): boolean {
    const { checker } = this.project;
    const holdsIt = (owner: ts.Symbol): boolean =>
      (owner.flags & ts.SymbolFlags.Value) !== 0 &&
      checker
        .getTypeOfSymbol(owner)
        .getProperties()
        .some((member) => checker.getTypeOfSymbol(member) === checker.getTypeOfSymbol(symbol));
    const exported = this.exportsOf(root);
    return exported.has(symbol) || [...exported].some(holdsIt);
  }

  private exportsIn(symbol: ts.Symbol): ts.Symbol[] {
    const { checker, symbols } = this.project;
    if (!(symbol.flags & ts.SymbolFlags.Module)) return [];
    const assigned = symbol.exports?.get(ts.InternalSymbolName.ExportEquals);
    return [...checker.getExportsOfModule(symbol), ...(assigned ? [assigned] : [])].map((each) =>
      symbols.unalias(each),
    );
  }

  private readonly exportsOf = memo((root: string): ReadonlySet<ts.Symbol> => {
    const { checker } = this.project;
    const exported = new Set(this.entryPointsOf(root).files.flatMap((file) => checker.getSymbolAtLocation(file) ?? []));
    for (const symbol of exported) for (const each of this.exportsIn(symbol)) exported.add(each);
    return exported;
  });

  /** The exports, and what they lead to: members of objects, base classes, and the classes in their types and results. */
  private readonly declarationsOf = memo((root: string): ReadonlySet<ts.Node> => {
    const reached = new Set(this.exportsOf(root));
    const given = new Set<ts.Node>();
    for (const symbol of reached) {
      for (const each of this.exportsIn(symbol)) reached.add(each);
      for (const declaration of symbol.declarations ?? []) {
        if (ts.isSourceFile(declaration) || ts.isModuleDeclaration(declaration) || !this.project.owns(declaration))
          continue;
        const outer = outermostDeclaration(declaration);
        if (given.has(outer)) continue;
        given.add(outer);
        for (const each of this.namedBy(outer)) reached.add(each);
      }
    }
    return given;
  });

  private namedBy(node: ts.Node): ts.Symbol[] {
    const { symbols } = this.project;
    const inValue = (value: ts.Expression): ts.Symbol[] =>
      alternativesOf(bareAwaited(value)).flatMap((each) => {
        if (ts.isNewExpression(each)) return inValue(each.expression);
        if (ts.isCallExpression(each))
          return pathOf(each.expression) === "Object.freeze" ? each.arguments.flatMap(inValue) : [];
        const local = symbols.variableOf(each);
        // What a function holds in a constant of its own, and returns, is given out with it.
        if (local && isLocal(local)) return local.end <= each.pos ? this.namedBy(local) : [];
        return ts.isIdentifier(each) || isAccess(each) ? (symbols.of(each) ?? []) : this.namedBy(each);
      });
    const found: ts.Symbol[] = [];
    const visit = (at: ts.Node): boolean => {
      if (isPrivate(at) || ts.isBlock(at) || ts.isParameter(at)) return false;
      const name = ts.isTypeReferenceNode(at)
        ? at.typeName
        : ts.isExpressionWithTypeArguments(at)
          ? at.expression
          : undefined;
      const value = ts.isSpreadAssignment(at) ? at.expression : isAssignment(at) ? at.right : initializerOf(at);
      found.push(...[(name && symbols.ofTypeName(name)) ?? []].flat());
      for (const each of value ? [value] : isFunctionNode(at) && !at.type ? returnedExpressions(at) : [])
        found.push(...inValue(each));
      return at === node || !ts.isExpression(at) || isAssignment(at);
    };
    if (visit(node)) walk(node, visit);
    return found;
  }
}

export const publicApiOf = weakMemo((project: Project) => new PublicApi(project));
