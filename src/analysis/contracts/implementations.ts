import ts from "typescript";
import { memo } from "../caching/memo.js";
import { errorTypesOf } from "../errors/error-types.js";
import type { Project } from "../program/project.js";
import {
  heldFunction,
  holderOf,
  initializerOf,
  isFunctionNode,
  isPrivate,
  isStatic,
  type FunctionNode,
} from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import { implementedBy } from "./inheritance.js";

/** Finds the functions of the project that can stand behind a member of an interface or a class. */
export class Implementations {
  constructor(private readonly project: Project) {}

  /** Those that a call on `receiver` can reach. */
  of(member: ts.Node, receiver: ts.Expression): FunctionNode[] {
    const all = this.allOf(member);
    if (all.length === 0 || !ts.isClassLike(member.parent)) return all;
    const { checker, symbols } = this.project;
    const classes = errorTypesOf(this.project);
    const own = checker.getApparentType(checker.getNonNullableType(symbols.written.orChecked(receiver))).getSymbol();
    if (!own || !(own.flags & ts.SymbolFlags.Class) || own.valueDeclaration === member.parent) return all;
    // A subclass that inherits the member does not get the overrides of its siblings.
    return all.filter((each) => {
      const owner = checker.getTypeAtLocation((holderOf(each) ?? each).parent).getSymbol();
      return owner !== undefined && classes.ofSymbol(owner).lineage.has(classes.ofSymbol(own));
    });
  }

  private readonly allOf = memo((member: ts.Node): FunctionNode[] => {
    const { project } = this;
    const isOpen = (ts.isClassElement(member) || ts.isTypeElement(member)) && !isPrivate(member) && !isStatic(member);
    const namesakes = isOpen && project.owns(member) ? project.members.named(declaredName(member) ?? "") : [];
    const base = heldFunction(member);
    return namesakes.map(heldFunction).flatMap((each) => {
      const named = ts.isObjectLiteralElementLike(each) ? initializerOf(each) : undefined;
      const body = named && ts.isIdentifier(named) ? project.symbols.functionOf(named) : each;
      const isOther = body !== undefined && isFunctionNode(body) && body !== base && !ts.isAccessor(body);
      return isOther && this.basesOf(each).has(base) ? [body] : [];
    });
  });

  private readonly basesOf = memo((node: ts.Node): ReadonlySet<ts.Node> => {
    const bases = new Set(implementedBy(this.project, node));
    for (const base of bases)
      if (this.project.owns(base)) for (const above of implementedBy(this.project, base)) bases.add(above);
    return bases;
  });
}
