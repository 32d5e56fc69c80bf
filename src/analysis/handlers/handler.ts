import ts from "typescript";
import { libraryEntry, namesInRole } from "../catalogue/result-libraries.js";
import type { Project } from "../program/project.js";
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
import type { ResultContext } from "./context.js";
import { failureBranchesIn, type BranchHandler } from "./failure-branches.js";
import { deliveryTo, listeningsIn, type Delivery, type Listening, type Passing } from "./listeners.js";
import { packageCallbacksIn } from "./package-callbacks.js";

interface Code {
  readonly body: ts.ConciseBody;
  /** The catch variable or parameter that holds the error, or its event. */
  readonly variable: ts.VariableDeclaration | ts.ParameterDeclaration | undefined;
}

export interface CatchHandler extends Code {
  readonly kind: "catch";
  readonly node: ts.CatchClause;
}

/** A place where a function is made a handler. */
export type Use = Passing | Listening;

interface Callback extends Code {
  readonly node: FunctionNode;
  /** It is written elsewhere, and passed by name. */
  readonly isNamed: boolean;
}

export type CallbackHandler = Callback & (Passing | (Listening & Delivery));
export type Handler = CatchHandler | BranchHandler | CallbackHandler;

export const isCallback = <Each extends { readonly kind: Handler["kind"] }>(
  handler: Each,
): handler is Exclude<Each, CatchHandler | BranchHandler> => handler.kind !== "catch" && handler.kind !== "branch";

interface Slot {
  readonly kind: Passing["kind"];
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
function slotOf(context: ResultContext, call: ts.CallExpression): Slot | undefined {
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

/** The places in a file that make a function a handler. */
export function usesIn(context: ResultContext, file: ts.SourceFile): Use[] {
  const passings = outlineOf(file).calls.flatMap((site) => {
    const { kind, callback } = slotOf(context, site) ?? {};
    return kind && callback ? { kind, site, argument: callback } : [];
  });
  return [...passings, ...listeningsIn(context.project, file), ...packageCallbacksIn(context.project, file)];
}

/** `f` for `f.bind(owner)`. */
function unbound(node: ts.Expression): ts.Expression {
  const isBound = ts.isCallExpression(node) && lastName(node.expression) === "bind" && node.arguments.length === 1;
  return (isBound ? receiverOf(node) : undefined) ?? node;
}

function callbackHandler(project: Project, use: Use): CallbackHandler | undefined {
  const { argument } = use;
  const written = ts.isExpression(argument) ? bare(unbound(bare(argument))) : heldFunction(argument);
  const node = isFunctionNode(written)
    ? written
    : ts.isExpression(written)
      ? project.symbols.functionOf(written)
      : undefined;
  if (!node || (node !== written && !project.owns(node))) return undefined;
  const [callback, parameters] = [{ node, body: node.body, isNamed: node !== written }, parametersOf(node)];
  if (use.kind !== "listener") return { ...use, ...callback, variable: parameters[0] };
  const delivery = deliveryTo(project, use, parameters);
  return { ...use, ...callback, ...delivery, variable: parameters[delivery.position] };
}

/** The handlers of a file. A function is one for each place that uses it so. */
export function handlersIn(
  context: ResultContext,
  file: ts.SourceFile,
): { written: Handler[]; imported: CallbackHandler[] } {
  const clauses = outlineOf(file).tries.flatMap(({ catchClause: node }): CatchHandler[] =>
    node ? [{ kind: "catch", node, body: node.block, variable: node.variableDeclaration }] : [],
  );
  const callbacks = usesIn(context, file).flatMap((use) => callbackHandler(context.project, use) ?? []);
  return {
    written: [
      ...clauses,
      ...failureBranchesIn(context, file),
      ...callbacks.filter(({ node }) => node.getSourceFile() === file),
    ],
    imported: callbacks.filter(({ node }) => node.getSourceFile() !== file),
  };
}
