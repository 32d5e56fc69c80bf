import ts from "typescript";
import type { Contracts } from "../contracts/contracts.js";
import { covers } from "../errors/error-type.js";
import { errorTypesOf } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import type { Unwraps } from "../results/unwraps.js";
import { bare, callOf, callTaking, isAssignment, lastName, type Call } from "../syntax/expressions.js";
import {
  callName,
  constructorUnit,
  enclosingUnit,
  heldFunction,
  isFunctionNode,
  isLocal,
  isOwnName,
  isPrivate,
} from "../syntax/functions.js";
import { iterates, roleOfListMethod } from "../syntax/list-methods.js";
import { privateFieldAt } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, declaredName, findAll, hasModifier, isBound } from "../syntax/tree.js";
import { isWrittenTo } from "../syntax/writes.js";
import type { NameFilter } from "./contract-names.js";

/** A name through which code in `scope` can reach something relevant. */
interface Lead {
  readonly name: string;
  readonly scope: ts.Node;
}

function boundBy({ name, parent }: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement): Lead[] {
  if (!ts.isIdentifier(name)) return [...name.elements].filter(isBound).flatMap(boundBy);
  return [{ name: name.text, scope: ts.findAncestor(parent, ts.isFunctionLike) ?? parent.getSourceFile() }];
}

/** The variables and local functions that come to hold what is inside `node`. */
function leadsFrom(symbols: Symbols, node: ts.Node): Lead[] {
  const held = (target: ts.Expression): Lead[] => {
    const variable = symbols.variableOf(target);
    return variable && (ts.isVariableDeclaration(variable) || ts.isParameter(variable) || ts.isBindingElement(variable))
      ? boundBy(variable)
      : [];
  };
  if (isAssignment(node)) {
    const field = privateFieldAt(node.left);
    const targets = ts.isIdentifier(bare(node.left))
      ? [node.left]
      : findAll(node.left, ts.isIdentifier).filter(isWrittenTo);
    return field ? [{ name: declaredName(field) ?? "", scope: node.getSourceFile() }] : targets.flatMap(held);
  }
  if (ts.isParameter(node)) return boundBy(node);
  if (ts.isForOfStatement(node))
    return ts.isVariableDeclarationList(node.initializer) ? node.initializer.declarations.flatMap(boundBy) : [];
  if (ts.isCallExpression(node)) {
    const { expression: callee } = node;
    return ts.isPropertyAccessExpression(callee) && roleOfListMethod(callee.name.text) === "push"
      ? held(callee.expression)
      : [];
  }
  if (ts.isPropertyAccessExpression(node)) {
    const [callback] = iterates(node.name.text) ? (callOf(node)?.arguments ?? []) : [];
    return callback && ts.isFunctionLike(callback) ? callback.parameters.flatMap(boundBy) : [];
  }
  // Callers of an exported function know it by a name that is concerned already.
  if (ts.isVariableDeclaration(node)) {
    return hasModifier(node.parent.parent, ts.SyntaxKind.ExportKeyword) && isFunctionNode(heldFunction(node))
      ? []
      : boundBy(node);
  }
  const isHidden = ts.isFunctionDeclaration(node)
    ? !hasModifier(node, ts.SyntaxKind.ExportKeyword)
    : ts.isClassElement(node) && (isPrivate(node) || !isFunctionNode(heldFunction(node)));
  const name = isHidden ? declaredName(ts.isConstructorDeclaration(node) ? node.parent : node) : undefined;
  return name === undefined ? [] : [{ name, scope: node.getSourceFile() }];
}

const onlyDeclaresFunctions = (statement: ts.Node): boolean =>
  ts.isFunctionDeclaration(statement) ||
  ts.isImportDeclaration(statement) ||
  (ts.isVariableStatement(statement) &&
    statement.declarationList.declarations.every((each) => isFunctionNode(heldFunction(each))));

export type Relevance = (node: ts.Node) => boolean;

/** The code that holds one of `seeds`, or names a local function or variable that does. */
export function spreadFrom(symbols: Symbols, file: ts.SourceFile, seeds: readonly ts.Node[]): Relevance {
  const outline = outlineOf(file);
  const { memberUses, calls } = outline;
  const relevant = new Set<ts.Node>();
  const leads: Lead[] = [];
  const mark = (start: ts.Node): void => {
    for (let node = start; !relevant.has(node) && !ts.isSourceFile(node); node = node.parent) {
      relevant.add(node);
      leads.push(...leadsFrom(symbols, node));
      const { parent } = node;
      if (ts.isPropertyDeclaration(node)) mark(enclosingUnit(node.name));
      if (!ts.isHeritageClause(node) || !ts.isClassLike(parent)) continue;
      mark(constructorUnit(parent));
      for (const call of calls)
        if (call.expression.kind === ts.SyntaxKind.SuperKeyword && contains(parent, call)) mark(call);
    }
  };
  for (const seed of seeds) mark(seed);
  for (const { name, scope } of leads) {
    const uses = [...outline.identifiersIn(scope, name), ...((scope === file && memberUses.get(name)) || [])];
    for (const use of uses) if (!isOwnName(use)) mark(use);
  }
  // To declare a function runs nothing.
  const runsAtTop = (node: ts.Node): boolean => node.parent === file && !onlyDeclaresFunctions(node);
  if ([...relevant].some(runsAtTop)) relevant.add(file);
  return (node) => relevant.has(node);
}

/** Tells the code of a file in which a checked error can arise. Most code names no contract, and need not be run. */
export function relevanceIn(project: Project, names: NameFilter, unwraps: Unwraps, file: ts.SourceFile): Relevance {
  // A loop calls an iterator's method without naming it.
  if (names.hasProtocols()) return () => true;
  const { identifiers, memberUses, constructions } = outlineOf(file);
  // A local `stream` has nothing to do with a method of that name.
  const isMeant = (use: ts.Identifier): boolean => {
    const variable = callOf(use) ? undefined : project.symbols.variableOf(use);
    return !isOwnName(use) && (!variable || !isLocal(variable) || names.mayHold(variable));
  };
  const makesOwnClass = ({ expression }: ts.NewExpression): boolean => expression.kind === ts.SyntaxKind.ThisKeyword;
  const seeds: ts.Node[] = [...unwraps.callsIn(file), ...constructions.filter(makesOwnClass)];
  identifiers.forEach((uses, name) => names.isConcerned(name) && seeds.push(...uses.filter(isMeant)));
  memberUses.forEach((uses, name) => names.isConcerned(name) && seeds.push(...uses));
  return spreadFrom(project.symbols, file, seeds);
}

/** Tells the code of a file that may throw a custom class which no contract lists. */
export function undeclaredRelevanceIn(project: Project, contracts: Contracts, file: ts.SourceFile): Relevance {
  const { symbols } = project;
  const errors = errorTypesOf(project);
  const { throws, constructions, calls } = outlineOf(file);
  const isSettled = ({ expression }: ts.ThrowStatement): boolean => {
    const thrown = bare(expression);
    if (!ts.isNewExpression(thrown))
      return (
        ts.isCatchClause(symbols.variableOf(thrown)?.parent ?? thrown) &&
        symbols.isFixed(symbols.variableOf(thrown) ?? thrown)
      );
    const type = errors.constructedBy(thrown.expression);
    const unit = enclosingUnit(thrown);
    const contract = callName(unit) === undefined ? undefined : contracts.of(unit);
    return type !== undefined && (type.builtin || covers(contract?.types ?? [], type));
  };
  const isHandedOn = (made: ts.NewExpression): boolean =>
    callTaking(made) !== undefined && errors.constructedBy(made.expression)?.isError === true;
  // `reject` can go by any name, but it comes from one of these.
  const makesRejecter = ({ expression }: Call): boolean =>
    /^(?:Promise|reject|withResolvers)$/.test(lastName(expression) ?? "");
  return spreadFrom(symbols, file, [
    ...throws.filter((each) => !isSettled(each)),
    ...constructions.filter(isHandedOn),
    ...[...calls, ...constructions].filter(makesRejecter),
  ]);
}
