import ts from "typescript";
import { lazy, memo } from "../caching/memo.js";
import { calledAs } from "../catalogue/names.js";
import { namesInRole } from "../catalogue/result-libraries.js";
import { THROWERS } from "../catalogue/throwers.js";
import type { ContractFilter, PlannedTags } from "../contracts/contracts.js";
import type { PackageEntries } from "../contracts/package-entries.js";
import { tagsOf } from "../contracts/tags.js";
import { packagesOf } from "../program/installed-packages.js";
import type { Project } from "../program/project.js";
import { namesOfHomeMadeUnwraps } from "../results/home-made-unwraps.js";
import { UNWRAP_METHODS } from "../results/vocabulary.js";
import type { Settings } from "../settings/settings.js";
import { bare, callTaking, isCall, receiverOf } from "../syntax/expressions.js";
import { callName, isLocal } from "../syntax/functions.js";
import { keysOfEntries } from "./entry-names.js";
import { nameGraphOf } from "./name-graph.js";
import { keysInType, keysInValue, keysOfContract, nameInKey } from "./name-keys.js";

/** Where a local variable gets its value: its initializer, the list of its loop, or the receiver of its callback. */
function sourceOf(variable: ts.VariableDeclaration | ts.ParameterDeclaration): ts.Expression | undefined {
  const { parent } = variable;
  if (ts.isForOfStatement(parent.parent)) return parent.parent.expression;
  const call = ts.isParameter(variable) && !variable.type ? callTaking(parent) : undefined;
  return call ? receiverOf(call) : variable.initializer;
}

export interface NameFilter extends ContractFilter {
  isConcerned(name: string): boolean;
  mayBeAccessor(name: string): boolean;
  mayRaiseWhenRead(name: string): boolean;
  hasProtocols(): boolean;
}

const yes = (): boolean => true;

/** For a question about so little code that setting a filter up would cost more than it saves. */
export const NO_FILTER: NameFilter = {
  mayConcern: yes,
  mayHold: yes,
  hasTaggedSignatures: yes,
  isConcerned: yes,
  mayBeAccessor: yes,
  mayRaiseWhenRead: yes,
  hasProtocols: yes,
};

/** Tells from names alone where no contract can be. In doubt, the answer is true. */
export class ContractNames implements NameFilter {
  constructor(
    private readonly project: Project,
    private readonly settings: Settings,
    private readonly planned: PlannedTags,
    private readonly entries: PackageEntries,
  ) {}

  /** Whether anything of this name is a getter or a setter. */
  mayBeAccessor(name: string): boolean {
    return nameGraphOf(this.project).accessors().has(name);
  }

  /** Whether reading a member of this name can run a getter, or a property's tag stands for one. */
  mayRaiseWhenRead(name: string): boolean {
    return this.mayBeAccessor(name) || this.taggedProperties().has(name);
  }

  /** Whether anything of this name can have a contract, or hold a function that has one. Asks for no type. */
  mayConcern(name: string | undefined): boolean {
    return name !== undefined && this.concerned().has(name);
  }

  /** The same, for a name in any role: a value, a function whose result is one, or a type. */
  isConcerned(name: string): boolean {
    return this.concernedNames().has(name);
  }

  /** Whether a variable, parameter or member can hold a function with a contract. Asks for no type. */
  readonly mayHold: (declaration: ts.Node) => boolean = memo((declaration: ts.Node) => {
    if (!this.project.owns(declaration) && this.listedFiles().has(declaration.getSourceFile())) return true;
    if (
      !isLocal(declaration) ||
      (declaration.getSourceFile().isDeclarationFile && ts.isVariableDeclaration(declaration))
    )
      return this.mayConcern(callName(declaration) ?? "default");
    if (tagsOf(this.project).throwsOf(declaration).length > 0 || this.planned.has(declaration)) return true;
    if (ts.isBindingElement(declaration)) {
      return ts.isArrayBindingPattern(declaration.parent)
        ? this.mayHold(declaration.parent.parent)
        : this.mayConcern((declaration.propertyName ?? declaration.name).getText());
    }
    const keys: string[] = [];
    const source = sourceOf(declaration);
    const type =
      declaration.type ?? (declaration.flags & ts.NodeFlags.JavaScriptFile ? ts.getJSDocType(declaration) : undefined);
    if (type) keysInType(type, keys);
    // A local `request` has nothing to do with a method of that name.
    const isMeant = (name: ts.Identifier): boolean => {
      const named = this.mayConcern(name.text) ? this.project.symbols.variableOf(name) : undefined;
      return !named || !isLocal(named) || named.end > declaration.pos || this.mayHold(named);
    };
    if (source) keysInValue(source, keys, isMeant);
    if (keys.some((key) => this.mayConcern(key))) return true;
    // `for (const read of readers)` holds what `readers` does.
    const inner = source && bare(source);
    const list =
      inner && (isCall(inner) ? receiverOf(inner) : ts.isElementAccessExpression(inner) ? inner.expression : inner);
    const variable = list ? this.project.symbols.variableOf(list) : undefined;
    return variable !== undefined && variable.end <= declaration.pos && this.mayHold(variable);
  });

  /** Whether a function that is written in place can take on a contract from the type that it is given. */
  readonly hasTaggedSignatures = lazy(
    () =>
      nameGraphOf(this.project).tagged.some((key) => key.startsWith(":")) ||
      [...nameGraphOf(this.project).taggedNodes, ...this.planned.keys()].some(
        (node) =>
          ts.isTypeNode(node) ||
          ts.isTypeAliasDeclaration(node) ||
          ts.isParameter(node) ||
          ts.isCallSignatureDeclaration(node) ||
          ts.isInterfaceDeclaration(node) ||
          (ts.isVariableDeclaration(node) && node.type !== undefined && !node.getSourceFile().isDeclarationFile),
      ),
  );

  /** The names of properties with a tag, which stands for a getter's where they hold no function. */
  private readonly taggedProperties = lazy(() => {
    const nodes = [...nameGraphOf(this.project).taggedNodes, ...this.planned.keys()];
    return new Set(
      nodes.filter((node) => ts.isPropertySignature(node) || ts.isPropertyDeclaration(node)).map(callName),
    );
  });

  readonly hasProtocols = lazy(() => [...this.concerned()].some((key) => key.startsWith("[Symbol.")));

  private readonly listedFiles = lazy(() =>
    packagesOf(this.project).withHelpers(this.entries.all.flatMap(({ packages }) => packages)),
  );

  private readonly concernedNames = lazy(() => new Set([...this.concerned()].map(nameInKey)));

  private readonly concerned = lazy(() => {
    const graph = nameGraphOf(this.project);
    const called = [...THROWERS]
      .filter(([, { group }]) => this.settings.builtins.includes(group))
      .map(([name]) => calledAs(name));
    const seeds = [
      ...graph.tagged,
      ...called,
      ...keysOfEntries(this.project, this.entries.all),
      ...[...this.planned.keys()].flatMap(keysOfContract),
    ];
    if (this.settings.boundary !== "package") return graph.reachedFrom(seeds);
    // Errors are inferred across modules, so whatever names something that can raise one may do so too.
    const unwraps = [...UNWRAP_METHODS, ...namesInRole("unwrap"), ...namesOfHomeMadeUnwraps(this.project)];
    return graph.reachedFrom([...seeds, ...unwraps], "users");
  });
}
