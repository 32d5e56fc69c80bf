import ts from "typescript";
import type { ResultContext } from "./context.js";
import { libraryEntry, namesInRole } from "../catalogue/result-libraries.js";
import { isThenable, isUntyped } from "../program/types.js";
import { FAILURE_MAPPERS, MATCHERS, RECOVERERS } from "../results/vocabulary.js";
import { bare, lastName, receiverOf } from "../syntax/expressions.js";
import {
  heldFunction,
  isFunctionNode,
  isInlineFunction,
  parametersOf,
  type FunctionNode,
} from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName } from "../syntax/tree.js";

/** `mapper`: the error callback of a Result, whose return value is the new failure. `recoverer`: any other. */
type CallbackKind = "rejection" | "mapper" | "recoverer";

interface Code {
  readonly body: ts.ConciseBody;
  /** The catch variable or parameter that holds the error. */
  readonly variable: ts.VariableDeclaration | ts.ParameterDeclaration | undefined;
}

export interface CatchHandler extends Code {
  readonly kind: "catch";
  readonly node: ts.CatchClause;
}

export interface CallbackHandler extends Code {
  readonly kind: CallbackKind;
  readonly node: FunctionNode;
  /** The call that it is given to. */
  readonly call: ts.CallExpression;
  /** It is written elsewhere, and passed by name. */
  readonly isNamed: boolean;
  /** How the call gives it. */
  readonly argument: ts.Node;
}

export type Handler = CatchHandler | CallbackHandler;

interface Slot {
  readonly kind: CallbackKind;
  readonly callback: ts.Node | undefined;
}

const LIBRARY_NAMES = new Set([...namesInRole("wrapper"), ...namesInRole("handler")]);
const FAILURE_CASE = /^(?:err|error|left|fail(?:ure)?|rejected|on(?:Err|Error|Left|Failure))$/i;

function memberOf(options: ts.Expression | undefined, name: RegExp): ts.Node | undefined {
  if (!options || !ts.isObjectLiteralExpression(options)) return undefined;
  const member = options.properties.find((each) => name.test(declaredName(each) ?? ""));
  return member && ts.isPropertyAssignment(member) ? member.initializer : member;
}

function promiseSlot(
  { project: { checker, members } }: ResultContext,
  call: ts.CallExpression,
  position: number,
): Slot | undefined {
  const [receiver, callback] = [receiverOf(call), call.arguments[position]];
  if (!receiver || !callback) return undefined;
  // Only a program in which something else has a `catch`, as a zod schema has, needs the type.
  if (position > 0 || members.named("catch").length === 0) return { kind: "rejection", callback };
  const type = checker.getTypeAtLocation(receiver);
  return isUntyped(type) || isThenable(checker, type) ? { kind: "rejection", callback } : undefined;
}

function methodSlot({ results }: ResultContext, call: ts.CallExpression, name: string): Slot | undefined {
  const receiver = receiverOf(call);
  const [first, second] = call.arguments;
  const result = receiver && first && results.ofValue(receiver);
  if (!result) return undefined;
  if (!MATCHERS.has(name)) return { kind: FAILURE_MAPPERS.has(name) ? "mapper" : "recoverer", callback: first };
  // Libraries differ on which of two callbacks takes the failure, save for `match`, and `either` after Haskell.
  return {
    kind: "recoverer",
    callback: memberOf(first, FAILURE_CASE) ?? (name === "match" ? second : name === "either" ? first : undefined),
  };
}

function librarySlot({ project }: ResultContext, call: ts.CallExpression, name: string): Slot | undefined {
  const declarations = project.symbols.of(call.expression)?.declarations ?? [];
  const entry = declarations.map((each) => libraryEntry(project, each)).find(Boolean);
  if (entry?.role === "wrapper") {
    return {
      kind: "mapper",
      callback: memberOf(call.arguments[entry.task], /^catch$/) ?? call.arguments[entry.handler ?? -1],
    };
  }
  if (entry?.role !== "handler") return undefined;
  // Data-first forms put the Result before the callback.
  const callback = call.arguments
    .slice(entry.handler)
    .find((each) => isInlineFunction(bare(each)) || each === call.arguments.at(-1));
  return { kind: FAILURE_MAPPERS.has(name) ? "mapper" : "recoverer", callback };
}

/** The argument of a call that is given the error, if there is one. */
export function slotOf(context: ResultContext, call: ts.CallExpression): Slot | undefined {
  const name = lastName(call.expression) ?? "";
  if (name === "catch" || name === "then") return promiseSlot(context, call, name === "catch" ? 0 : 1);
  const isMethod = FAILURE_MAPPERS.has(name) || RECOVERERS.has(name) || MATCHERS.has(name);
  if (!isMethod && !LIBRARY_NAMES.has(name)) return undefined;
  const mayBeCallback = (argument: ts.Expression): boolean =>
    isInlineFunction(bare(argument)) || ts.isObjectLiteralExpression(argument);
  if (!call.arguments.some(mayBeCallback) && /^(?:match|from|wrap|fn|safe)$/.test(name)) return undefined;
  if (name === "from" && call.arguments.length < 3) return undefined;
  return (isMethod ? methodSlot(context, call, name) : undefined) ?? librarySlot(context, call, name);
}

function callbackHandler(context: ResultContext, call: ts.CallExpression): CallbackHandler | undefined {
  const { kind, callback } = slotOf(context, call) ?? {};
  if (!kind || !callback) return undefined;
  const written = ts.isExpression(callback) ? bare(callback) : heldFunction(callback);
  const node = isFunctionNode(written)
    ? written
    : ts.isExpression(written)
      ? context.project.symbols.functionOf(written)
      : undefined;
  if (!node || (node !== written && !context.project.owns(node))) return undefined;
  return {
    kind,
    node,
    call,
    body: node.body,
    variable: parametersOf(node)[0],
    isNamed: node !== written,
    argument: callback,
  };
}

/** The catch clauses, rejection callbacks and error callbacks of Results in a file. */
export function handlersIn(
  context: ResultContext,
  file: ts.SourceFile,
): { written: Handler[]; imported: CallbackHandler[] } {
  const { tries, calls } = outlineOf(file);
  const clauses = tries.flatMap(({ catchClause: node }): CatchHandler[] =>
    node ? [{ kind: "catch", node, body: node.block, variable: node.variableDeclaration }] : [],
  );
  const callbacks = calls.flatMap((call) => callbackHandler(context, call) ?? []);
  const own = callbacks.filter(({ node }) => node.getSourceFile() === file);
  return {
    written: [...clauses, ...new Map(own.map((handler) => [handler.node, handler])).values()],
    imported: callbacks.filter(({ node }) => node.getSourceFile() !== file),
  };
}
