// Text that has been shown to parse before it is parsed.
import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { argumentsOf, bare, isCall, lastName, pathOf, type Call } from "../syntax/expressions.js";
import { enclosingUnit, parametersOf, returnedExpressions, type FunctionNode } from "../syntax/functions.js";
import { guardsOf, jumpsAway, passedIn, statementsAround, type Guard } from "../syntax/guards.js";
import { contains, findOwn } from "../syntax/tree.js";
import { listBehind } from "./text-sources.js";

/** A parser, and its arguments as they are spelt in one function. */
interface Parse {
  readonly parser: string | undefined;
  readonly given: string;
}

const DEEPEST_HELPER = 2;
const ASSERTS = /^(?:assert(?:\.ok)?|invariant)$/;

const spelling = (given: readonly ts.Expression[]): string => given.map((each) => bare(each).getText()).join();

const isNo = (value: ts.Expression): boolean => /^(?:false|null|undefined)$/.test(value.getText());

/** Whether a statement makes the parse whenever it runs. */
function makes(statement: ts.Statement, { parser, given }: Parse): boolean {
  if (!ts.isExpressionStatement(statement) && !ts.isVariableStatement(statement) && !ts.isReturnStatement(statement))
    return false;
  return findOwn(statement, isCall).some(
    (call) =>
      pathOf(call.expression) === parser &&
      spelling(argumentsOf(call)) === given &&
      guardsOf(call, statement).length === 0,
  );
}

/** `try { parse(text) } catch { return }`: what comes after it has good text. */
function screens(statement: ts.Statement, parse: Parse): statement is ts.TryStatement {
  if (!ts.isTryStatement(statement) || !jumpsAway(statement.catchClause?.block.statements.at(-1))) return false;
  return statement.tryBlock.statements.some((each) => makes(each, parse));
}

/** Whether a function says yes only if its first `count` parameters parse. */
function triesIt(
  symbols: Symbols,
  helper: FunctionNode,
  parser: Parse["parser"],
  count: number,
  depth: number,
): boolean {
  const names = parametersOf(helper).map(({ name }) => name.getText());
  const parse = { parser, given: names.slice(0, count).join() };
  const attempt = ts.isBlock(helper.body) ? helper.body.statements.find((each) => screens(each, parse)) : undefined;
  const followsParse = (answer: ts.Expression): boolean =>
    attempt
      ? contains(attempt.tryBlock, answer) || answer.pos >= attempt.end
      : passedIn([{ condition: answer, outcome: true }]).some((test) => vouches(symbols, test, parse, depth + 1));
  const answers = returnedExpressions(helper).filter((answer) => !isNo(answer));
  return answers.length > 0 && answers.every(followsParse);
}

/** Whether a condition is true only if the parse succeeds: `URL.canParse(text)`, or a function that tries it. */
function vouches(symbols: Symbols, condition: ts.Expression, parse: Parse, depth = 0): boolean {
  const test = symbols.throughConstants(condition);
  if (!ts.isCallExpression(test) || spelling(test.arguments) !== parse.given) return false;
  if (parse.parser?.endsWith("URL") && /URL\.(?:canParse|parse)$/.test(pathOf(test.expression) ?? "")) return true;
  const helper = depth < DEEPEST_HELPER ? symbols.functionOf(test.expression) : undefined;
  return helper !== undefined && triesIt(symbols, helper, parse.parser, test.arguments.length, depth);
}

/** `links.filter(isLink).map((link) => new URL(link))`. */
function isFiltered(symbols: Symbols, text: ts.Expression, { parser }: Parse): boolean {
  const source = listBehind(symbols.variableOf(text));
  const list = source && symbols.throughConstants(source);
  const [test] = list && ts.isCallExpression(list) && lastName(list.expression) === "filter" ? list.arguments : [];
  const helper = test && symbols.functionOf(test);
  return helper !== undefined && triesIt(symbols, helper, parser, 1, 0);
}

function assertedBy(statement: ts.Statement): Guard[] {
  const call = ts.isExpressionStatement(statement) ? statement.expression : undefined;
  const asserts = call && ts.isCallExpression(call) && ASSERTS.test(pathOf(call.expression) ?? "");
  return asserts ? call.arguments.slice(0, 1).map((condition) => ({ condition, outcome: true })) : [];
}

/** The statements of its function that have run whenever a node does. */
function statementsBefore(node: ts.Node): ts.Statement[] {
  const before: ts.Statement[] = [];
  for (let at = node, unit = enclosingUnit(node); at !== unit && !ts.isSourceFile(at); at = at.parent)
    for (const statement of statementsAround(at)) if (statement.end <= at.pos) before.push(statement);
  return before;
}

/** Whether the parser of a call has taken the same arguments, or those `given`, on every path to it. */
export function isCheckedBefore(symbols: Symbols, call: Call, given = argumentsOf(call)): boolean {
  const parse = { parser: pathOf(call.expression), given: spelling(given) };
  const isKeptSince = (check: ts.Node): boolean =>
    given
      .flatMap((each) => findOwn(each, ts.isIdentifier))
      .flatMap((name) => symbols.variableOf(name) ?? [])
      .flatMap(symbols.assignmentsTo)
      .every(({ end }) => end <= check.pos || end >= call.end);
  const before = statementsBefore(call);
  const passed = passedIn([...guardsOf(call), ...before.flatMap(assertedBy)]);
  const [only, other] = given;
  return (
    passed.some((test) => vouches(symbols, test, parse) && isKeptSince(test)) ||
    before.some((each) => screens(each, parse) && isKeptSince(each)) ||
    (!!only && !other && isFiltered(symbols, only, parse))
  );
}
