import ts from "typescript";
import { bitOf, noteReads, recording, type Reads } from "../caching/reads.js";
import type { Project } from "../program/project.js";
import { bare, isCall, isUndefined } from "../syntax/expressions.js";
import { initializerOf, isFunctionNode, isPrivate, type FunctionNode } from "../syntax/functions.js";
import { ownMembersAt } from "../syntax/members.js";
import { declaredName } from "../syntax/tree.js";
import type { NameFilter } from "./contract-names.js";

/** Finds the names under which the project has only data, and functions that read data, as most getters do. */
export class LeafMembers {
  private readonly known = new Map<ts.Node | string, { value: boolean; reads: Reads }>();

  constructor(
    private readonly project: Project,
    private readonly names: NameFilter,
  ) {}

  /** False where no member of this name can raise anything, or give something that does. */
  mayAct(name: string): boolean {
    return this.once(name, () => this.names.mayConcern(name) || this.project.members.named(name).some(this.isActing));
  }

  /** The same for the accessors of this name alone. */
  mayActAsAccessor(name: string): boolean {
    return this.names.mayBeAccessor(name) && this.once(`get ${name}`, () => this.accessorsOf(name).some(this.isActing));
  }

  private accessorsOf(name: string): ts.Node[] {
    return this.project.members.named(name).filter(ts.isAccessor);
  }

  /** A question that comes round to itself gets the careful answer. */
  private once(key: ts.Node | string, find: () => boolean): boolean {
    let entry = this.known.get(key);
    if (!entry) {
      this.known.set(key, { value: true, reads: 0 });
      this.known.set(key, (entry = recording(find)));
    }
    // Only a "no" keeps the flow from reading the code itself.
    if (!entry.value) noteReads(entry.reads | (typeof key === "string" ? 0 : bitOf(key)));
    return entry.value;
  }

  private readonly isActing = (member: ts.Node): boolean =>
    isFunctionNode(member) ? this.once(member, () => this.acts(member.body, member)) : this.mayHoldMore(member);

  private mayHoldMore(member: ts.Node): boolean {
    const value = initializerOf(member);
    const isPromise =
      ts.isPropertyDeclaration(member) && isPrivate(member) && (member.type?.getText().includes("Promise") ?? !value);
    return (
      isPromise ||
      ts.isExportSpecifier(member) ||
      (value !== undefined && value.kind > ts.SyntaxKind.LastKeyword) ||
      (value !== undefined && ts.isIdentifier(value))
    );
  }

  private acts(node: ts.Node, owner: FunctionNode): boolean {
    if (
      isCall(node) ||
      ts.isThrowStatement(node) ||
      ts.isFunctionLike(node) ||
      ts.isTaggedTemplateExpression(node) ||
      ts.isElementAccessExpression(node) ||
      ts.isBindingElement(node)
    )
      return true;
    if (ts.isIdentifier(node))
      return (
        !isUndefined(node) && !owner.parameters.some((each) => declaredName(each) === node.text && !each.initializer)
      );
    if (!ts.isPropertyAccessExpression(node))
      return !ts.isTypeNode(node) && (ts.forEachChild(node, (child) => this.acts(child, owner)) ?? false);
    if (!this.isPlainRead(node, owner)) return true;
    // Whatever a variable holds, it has nothing but data under such a name.
    const isData = ts.isIdentifier(bare(node.expression)) && !this.mayAct(node.name.text);
    return !isData && this.acts(node.expression, owner);
  }

  private isPlainRead(node: ts.PropertyAccessExpression, owner: FunctionNode): boolean {
    const { text } = node.name;
    if (this.names.mayConcern(text)) return false;
    const own = ownMembersAt(node);
    const acts = (member: ts.Node): boolean =>
      ts.isAccessor(member) ? this.mayActAsAccessor(text) : isFunctionNode(member) || this.mayHoldMore(member);
    if (own) return !own.some(acts);
    if (this.project.members.isWrittenAsFunction(text)) return false;
    // `get size() { return this.state.size }` does no more than its namesakes do, and those are asked too.
    return (ts.isAccessor(owner) && declaredName(owner) === text) || !this.mayActAsAccessor(text);
  }
}
