import ts from "typescript";
import { namesInRole } from "../catalogue/result-libraries.js";
import type { Project } from "../program/project.js";
import type { Symbols } from "../program/symbols.js";
import { callSignaturesOf } from "../program/types.js";
import {
  argumentsOf,
  bareAwaited,
  callOf,
  callTaking,
  isAccess,
  isAssignment,
  isNegation,
  lastName,
  pathOf,
  receiverOf,
  type Access,
  type Call,
} from "../syntax/expressions.js";
import { fateOf, isCondition } from "../syntax/fate.js";
import { enclosingUnit, isInlineFunction, parametersOf } from "../syntax/functions.js";
import { givesElementFirst, roleOfListMethod } from "../syntax/list-methods.js";
import { canFollow, comesBefore } from "../syntax/paths.js";
import { contains } from "../syntax/tree.js";
import { writeAt, type Write } from "../syntax/writes.js";
import { checkMadeBy, predicateOf, throwsOrChecks, type Check } from "./checks.js";
import { GUARDS, isDropped, isUncalledMethod } from "./idle-uses.js";
import { isOfResultLibrary, sideMadeBy } from "./makers.js";
import { elementsOf, keyOf } from "./patterns.js";
import { canFail, type Results } from "./results.js";
import type { Shape } from "./shapes.js";
import { SUCCESS_ONLY, UNWRAP_METHODS } from "./vocabulary.js";

/** Where the answer of a test goes. */
export type Test = "branch" | Check;

const UNWRAPS = new Set([...UNWRAP_METHODS, ...namesInRole("unwrap")]);

export function firstTest<Item>(items: readonly Item[], read: (item: Item) => Test | undefined): Test | undefined {
  for (const item of items) {
    const test = read(item);
    if (test) return test;
  }
  return undefined;
}

/** What a Result was taken from: the Result that it maps, the one that it is a name for, or its list. */
function sourceOf(symbols: Symbols, node: ts.Expression): ts.Expression | undefined {
  if (ts.isCallExpression(node))
    return SUCCESS_ONLY.has(lastName(node.expression) ?? "") ? receiverOf(node) : undefined;
  if (ts.isElementAccessExpression(node)) return node.expression;
  const named = symbols.variableOf(node);
  const root = named && ts.isBindingElement(named) ? ts.walkUpBindingElementsAndPatterns(named) : undefined;
  const variable = root && ts.isParameter(root) ? root : named;
  if (variable && ts.isParameter(variable) && isInlineFunction(variable.parent)) {
    const call = callTaking(variable.parent);
    return call && receiverOf(call);
  }
  const loop = variable && ts.isVariableDeclaration(variable) ? variable.parent.parent : undefined;
  return loop && ts.isForOfStatement(loop) ? loop.expression : symbols.constantValue(node);
}

/** Finds the tests that come before `site`, which takes one side of a Result of this shape. */
export class PriorTests {
  private readonly open = new Set<ts.Node>();

  constructor(
    private readonly project: Project,
    private readonly results: Results,
    private readonly shape: Shape,
    private readonly site: ts.Node,
  ) {}

  /** What has asked how the Result came out, since it was last assigned. */
  of(result: ts.Expression): Test | undefined {
    const { site } = this;
    const seen = new Set<ts.Node>();
    let at: ts.Expression | undefined = result;
    for (; at && !seen.has(at); at = sourceOf(this.project.symbols, bareAwaited(at))) {
      seen.add(at);
      const node = bareAwaited(at);
      const picked = ts.isCallExpression(node) ? this.ofPick(node) : undefined;
      if (picked) return picked;
      const uses = this.project.symbols.usesOfPlace(node, this.scope).filter((use) => comesBefore(use, site));
      const writes = uses.flatMap((use) => writeAt(use) ?? []).filter((write) => this.needsNewTest(write));
      const test = uses.find((use) => this.ofUse(use) && writes.every((write) => canFollow(write.node, use)));
      if (test) return this.ofUse(test);
    }
    return undefined;
  }

  /** Where the value of a variable, which holds a part of the Result or an answer, has decided something. */
  ofAnswerIn(variable: ts.Node): Test | undefined {
    return this.through(variable, (use) => this.ofAnswer(use));
  }

  /** The function of the site, or the one that gives it away as a callback. */
  private get scope(): ts.Node {
    let scope = enclosingUnit(this.site);
    while (isInlineFunction(scope) && callTaking(scope)) scope = enclosingUnit(scope);
    return scope;
  }

  /** Whether a write puts in a Result that nothing is known of. */
  private needsNewTest({ node, value }: Write): boolean {
    if (contains(node, this.site)) return false;
    const assigned = value && this.results.ofValue(value);
    return !value || !((assigned && !canFail(assigned)) || sideMadeBy(this.project, value) === "success");
  }

  /** Reads the uses of a variable that can come before the site: all of them, in a helper. */
  private through(variable: ts.Node, read: (use: ts.Node) => Test | undefined): Test | undefined {
    if (this.open.has(variable)) return undefined;
    this.open.add(variable);
    const isAround = contains(enclosingUnit(variable), this.site);
    const uses = this.project.symbols.referencesTo(variable).filter((use) => !isAround || comesBefore(use, this.site));
    const test = firstTest(uses, read);
    this.open.delete(variable);
    return test;
  }

  private ofAnswer(answer: ts.Node): Test | undefined {
    const { project } = this;
    const { kind, by, value, hasFallback } = fateOf(answer, { awaits: true, lists: true });
    if (hasFallback) return "branch";
    if (kind === "stored") {
      const variable = isAssignment(by) ? project.symbols.variableOf(by.left) : by;
      return variable && this.ofAnswerIn(variable);
    }
    if (kind === "passed") return checkMadeBy(project, by) ?? this.ofAnswer(by);
    if (isAccess(by) || isNegation(by) || (kind === "compared" && ts.isExpression(by)))
      return this.ofAnswer(callOf(by) ?? by);
    // What a helper or a callback answers is followed from its call.
    const isHandedBack = kind === "returned" && !contains(enclosingUnit(value), this.site);
    return isHandedBack || kind === "tested" || kind === "compared" ? "branch" : undefined;
  }

  /** One use of a Result, or of a list of them. */
  private ofUse(use: ts.Node): Test | undefined {
    const { kind, by, value } = fateOf(use, { awaits: true, lists: true });
    if (kind === "member") return this.ofMember(by);
    if (kind === "stored") return ts.isVariableDeclaration(by) ? this.ofBinding(by) : undefined;
    if (kind === "iterated" && ts.isVariableDeclarationList(by.initializer))
      return firstTest(by.initializer.declarations, (each) => this.ofBinding(each));
    if (kind === "passed") return this.ofArgument(by, value);
    // That an object is there says nothing of how it came out; that a value or an error is there does.
    const isTypeTest = ts.isBinaryExpression(by) && /^in/.test(by.operatorToken.getText());
    return (isTypeTest || this.shape.telling.size === 0) && isCondition(use) ? this.ofAnswer(use) : undefined;
  }

  private ofMember(member: Access): Test | undefined {
    const { project, results } = this;
    const name = lastName(member) ?? "";
    const call = callOf(member);
    if (call && givesElementFirst(name) && !SUCCESS_ONLY.has(name)) {
      const isLost = name !== "forEach" && isDropped(project, results, call);
      return isLost ? undefined : this.ofFunction(argumentsOf(call)[0], 0);
    }
    const answer = call ?? member;
    const { parent } = member;
    const isStatus = name === "response" && isAccess(parent) && /^(?:ok|status)$/.test(lastName(parent) ?? "");
    const isTelling = GUARDS.has(name) || this.shape.telling.has(name) || isStatus;
    if (!isTelling && (UNWRAPS.has(name) || !(isCondition(answer) || callTaking(answer)))) return undefined;
    if (call && !ts.isNewExpression(call) && predicateOf(project, member) === "assertion") return "assertion";
    const test = this.ofAnswer(answer);
    if (!test || isUncalledMethod(project, member)) return undefined;
    return isTelling || results.ofValue(member.expression)?.isWrapped === false ? test : undefined;
  }

  /** A variable or parameter that is given the Result. */
  private ofBinding(binding: ts.VariableDeclaration | ts.ParameterDeclaration | ts.BindingElement): Test | undefined {
    if (ts.isIdentifier(binding.name)) return this.through(binding, (use) => this.ofUse(use));
    return firstTest(elementsOf(binding.name).filter(ts.isBindingElement), (element) => {
      const key = keyOf(element) ?? "";
      return GUARDS.has(key) || this.shape.telling.has(key) ? this.ofAnswerIn(element) : this.ofBinding(element);
    });
  }

  /** What a function does with a Result at one position. One that cannot be read is taken at its word. */
  private ofFunction(callee: ts.Expression | undefined, position: number): Test | undefined {
    const { symbols } = this.project;
    if (!callee) return undefined;
    const helper = symbols.functionOf(callee);
    if (!helper) return callSignaturesOf(symbols.written.orChecked(callee)).length > 0 ? "branch" : undefined;
    const parameter = parametersOf(helper)[position] ?? helper.parameters.find((each) => each.dotDotDotToken);
    return predicateOf(this.project, callee) ? "branch" : parameter && this.ofBinding(parameter);
  }

  private ofArgument(call: Call, argument: ts.Node): Test | undefined {
    const { project, results } = this;
    const callee = call.expression;
    const check = checkMadeBy(project, call);
    if (check || UNWRAPS.has(lastName(callee) ?? "") || predicateOf(project, callee))
      return check ?? (UNWRAPS.has(lastName(callee) ?? "") ? undefined : this.ofAnswer(call));
    const helper = project.symbols.functionOf(callee);
    const position = argumentsOf(call).findIndex((each) => each === argument);
    if (helper && !this.ofFunction(callee, position)) return undefined;
    if (helper && throwsOrChecks(project, helper.body)) return "assertion";
    // A Result that is made of this one fails with it.
    const combines =
      helper || pathOf(callee) === "Promise.all" || isOfResultLibrary(project, project.symbols.declarationOf(callee));
    if (combines && results.ofValue(call)) return this.ofUse(call);
    return helper || isCondition(call) ? this.ofAnswer(call) : undefined;
  }

  /** `results.find(isOk)`, and not `users.find(id)`. */
  private ofPick(call: ts.CallExpression): Test | undefined {
    const name = lastName(call.expression);
    const role = roleOfListMethod(name);
    const picks = givesElementFirst(name) && (role === "find" || role === "select");
    return picks ? this.ofFunction(call.arguments[0], 0) : undefined;
  }
}
