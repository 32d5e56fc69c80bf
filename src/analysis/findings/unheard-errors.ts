// An emitter that nothing listens to for `error`. It is followed through variables, fields, helpers and chained calls.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import {
  EMITTER_NAMES,
  emitterHandedTo,
  emitterOf,
  listenerOf,
  surelyStarts,
  type Emitter,
} from "../catalogue/emitters.js";
import { logLevelOf } from "../handlers/loggers.js";
import type { Project } from "../program/project.js";
import { literalsOf, presentArms } from "../program/types.js";
import {
  argumentsOf,
  bare,
  callOf,
  isAccess,
  isCall,
  lastName,
  type Access,
  type Call,
} from "../syntax/expressions.js";
import { fateOf, type Fate } from "../syntax/fate.js";
import {
  constructorUnit,
  enclosingUnit,
  holderOf,
  isFunctionNode,
  isInlineFunction,
  parametersOf,
} from "../syntax/functions.js";
import { isWrittenClass } from "../syntax/members.js";
import { outlineOf } from "../syntax/outline.js";
import { isWrittenTo } from "../syntax/writes.js";
import { usesAnywhere } from "./uses.js";

/** The emitter that a call makes, or that a server hands to the parameter of this name. */
export function emitterAt(project: Project, node: ts.Node): Emitter | undefined {
  if (!isCall(node)) return ts.isParameter(node.parent) ? emitterHandedTo(project, node.parent) : undefined;
  const callee = bare(node.expression);
  if (isAccess(callee) && !mayBeInModule(project, callee)) return undefined;
  const declaration = project.symbols.declarationOf(callee);
  if (!declaration) return undefined;
  // `const { Pool } = pg` has only its type to show what it is.
  const source =
    ts.isBindingElement(declaration) && EMITTER_NAMES.has(lastName(callee) ?? "")
      ? classOrFunctionOf(project, callee)
      : declaration;
  const emitter = source && emitterOf(project, source);
  return emitter && !surelyStarts(project, source, node) ? emitter : undefined;
}

const classOrFunctionOf = ({ checker }: Project, callee: ts.Expression): ts.Node | undefined =>
  checker.getTypeAtLocation(callee).getSymbol()?.valueDeclaration;

/** Most methods that are called `get` or `connect` are those of a local object, whose type need not be asked for. */
function mayBeInModule({ symbols }: Project, callee: Access): boolean {
  const name = lastName(callee) ?? "";
  if (!EMITTER_NAMES.has(name)) return false;
  if (!/^(?:get|request|connect)$/.test(name)) return true;
  const owner = symbols.throughConstants(callee.expression);
  const modules = ts.isConditionalExpression(owner) ? [owner.whenTrue, owner.whenFalse] : [owner];
  return modules.some((each) =>
    ts.isCallExpression(each)
      ? lastName(each.expression) === "require"
      : symbols.variableOf(each)?.getSourceFile().isDeclarationFile,
  );
}

/** Follows one emitter. Each answer is true where it may be listened to, or goes out of sight. */
class Trail {
  private readonly seen = new Set<ts.Node>();
  private readonly project: Project;

  constructor(private readonly analysis: Analysis) {
    this.project = analysis.project;
  }

  /** An expression whose value is the emitter, or a promise of it. */
  isHeardAfter(node: ts.Node): boolean {
    if (!this.isNew(node)) return false;
    const fate = fateOf(node, { awaits: true });
    switch (fate.kind) {
      case "dropped":
      case "voided":
      case "tested":
      case "compared":
      case "computed":
      case "unread":
        return false;
      case "member":
        return this.isHeardThrough(fate.by);
      case "passed":
        return this.isHeardByCallee(fate.by, fate.index);
      case "stored":
        return this.isHeardOnceStored(fate);
      case "returned":
        return this.isHeardByCallers(enclosingUnit(fate.value));
      default:
        return true;
    }
  }

  /** A variable, parameter or field that holds it. */
  isHeardIn(holder: ts.Node): boolean {
    if (!this.isNew(holder)) return false;
    return usesAnywhere(this.analysis, holder)?.some((use) => this.isHeardAfter(use)) ?? true;
  }

  private isNew(node: ts.Node): boolean {
    return this.seen.size < this.seen.add(node).size;
  }

  private isHeardThrough(member: Access): boolean {
    const { checker, symbols } = this.project;
    const [name, call] = [lastName(member), callOf(member)];
    if (name === "onerror") return isWrittenTo(member);
    if (name === undefined || name === "then") return true;
    const declaration = symbols.declarationOf(member);
    const listening = declaration && listenerOf(this.project, declaration);
    if (!call) return listening !== undefined;
    if (!declaration || listening === "receiver") return true;
    if (listening === "pipes") return false;
    const [event] = listening === "named event" ? argumentsOf(call) : [];
    if (event && (literalsOf(checker, checker.getTypeAtLocation(event))?.includes("error") ?? true)) return true;
    const classOf = (node: ts.Node): ts.Symbol | undefined => {
      const type = checker.getTypeAtLocation(node);
      const [arm] = presentArms(checker.getAwaitedType(type) ?? type);
      return arm?.getProperty("on") && (arm.aliasSymbol ?? arm.getSymbol() ?? arm.getProperty("on"));
    };
    const mayGiveItself = listening === "named event" || classOf(call) === classOf(member.expression);
    return mayGiveItself && this.isHeardAfter(call);
  }

  private isHeardByCallee(call: Call, index: number): boolean {
    const { symbols } = this.project;
    const declaration = symbols.declarationOf(call.expression);
    if (declaration && listenerOf(this.project, declaration) === "pipes") return this.isHeardAfter(call);
    const made =
      declaration && ts.isClassLike(declaration) && isWrittenClass(declaration) && constructorUnit(declaration);
    const callee = made && isFunctionNode(made) ? made : symbols.functionOf(call.expression);
    if (!callee) return logLevelOf(this.analysis, call.expression) === undefined;
    const parameter = parametersOf(callee)[index];
    return !parameter || !!parameter.dotDotDotToken || this.isHeardIn(parameter);
  }

  private isHeardOnceStored({ by, target }: Fate & { kind: "stored" }): boolean {
    // A pattern takes the members of the emitter, such as the streams of a child process.
    if (ts.isObjectBindingPattern(target)) return false;
    if (!ts.isBinaryExpression(by)) return this.isHeardIn(by);
    const holder = this.project.symbols.declarationOf(by.left);
    return !holder || this.isHeardIn(holder) || this.isHeardAfter(by);
  }

  private isHeardByCallers(unit: ts.Node): boolean {
    const named = isInlineFunction(unit) ? holderOf(unit) : unit;
    const uses = named && !ts.isAccessor(named) ? usesAnywhere(this.analysis, named) : undefined;
    // With no call in sight, it is a framework that calls.
    if (!uses?.length) return true;
    return uses.some((use) => {
      const call = callOf(use);
      return !call || this.isHeardAfter(call);
    });
  }
}

/** Where a file makes or is handed an emitter whose `error` event ends the process: calls, and the names of parameters. */
export function unheardIn(analysis: Analysis, file: ts.SourceFile): ts.Expression[] {
  const { project } = analysis;
  const { calls, constructions } = outlineOf(file);
  const made = [...calls, ...constructions].filter(
    (call) => emitterAt(project, call) && !new Trail(analysis).isHeardAfter(call),
  );
  const handed = calls
    .flatMap((call) => call.arguments.filter(isInlineFunction))
    .flatMap(({ parameters }) => parameters)
    .flatMap((parameter) =>
      ts.isIdentifier(parameter.name) && emitterAt(project, parameter.name) && !new Trail(analysis).isHeardIn(parameter)
        ? [parameter.name]
        : [],
    );
  return [...made, ...handed];
}
