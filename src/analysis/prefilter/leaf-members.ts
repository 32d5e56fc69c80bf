import ts from "typescript";
import { memo } from "../caching/memo.js";
import type { Project } from "../program/project.js";
import { isCall, isUndefined } from "../syntax/expressions.js";
import { initializerOf, isFunctionNode, isPrivate, type FunctionNode } from "../syntax/functions.js";
import { ownMembersAt } from "../syntax/members.js";
import { declaredName } from "../syntax/tree.js";
import type { NameFilter } from "./contract-names.js";

/** Finds the names under which the project has only data, and functions that read data, as most getters do. */
export class LeafMembers {
  constructor(
    private readonly project: Project,
    private readonly names: NameFilter,
  ) {}

  /** False where no member of this name can raise anything, or give something that does. */
  readonly mayAct = memo(
    (name: string): boolean =>
      this.names.mayConcern(name) ||
      this.project.members
        .named(name)
        .some((member) => (isFunctionNode(member) ? this.acts(member.body, member) : this.mayHoldMore(member))),
  );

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
    const { text } = node.name;
    const own = ownMembersAt(node);
    const isActing = (member: ts.Node): boolean => isFunctionNode(member) || this.mayHoldMore(member);
    const isPlain =
      !this.names.mayConcern(text) &&
      (own ? !own.some(isActing) : !this.project.members.isWrittenAsFunction(text) && !this.names.mayBeAccessor(text));
    return !isPlain || this.acts(node.expression, owner);
  }
}
