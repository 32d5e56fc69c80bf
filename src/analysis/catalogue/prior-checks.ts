// Text that has been shown to parse before it is parsed.
import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { argumentsOf, bare, isCall, pathOf, type Call } from "../syntax/expressions.js";
import { enclosingUnit, parametersOf, returnedExpressions } from "../syntax/functions.js";
import { guardsOf, jumpsAway, partsOfGuard, saidToBeMissing, statementsAround } from "../syntax/guards.js";
import { contains, findOwn } from "../syntax/tree.js";

/** A parser, and its arguments as they are spelt in one function. */
interface Parse {
  readonly parser: string | undefined;
  readonly given: string;
}

const spelling = (call: Call): string =>
  argumentsOf(call)
    .map((each) => bare(each).getText())
    .join();

const isNo = (value: ts.Expression): boolean => /^(?:false|null|undefined)$/.test(value.getText());

/** Whether a statement makes the parse whenever it runs. */
function makes(statement: ts.Statement, { parser, given }: Parse): boolean {
  if (!ts.isExpressionStatement(statement) && !ts.isVariableStatement(statement) && !ts.isReturnStatement(statement))
    return false;
  return findOwn(statement, isCall).some(
    (call) => pathOf(call.expression) === parser && spelling(call) === given && guardsOf(call, statement).length === 0,
  );
}

/** `try { parse(text) } catch { return }`: what comes after it has good text. */
function screens(statement: ts.Statement, parse: Parse): statement is ts.TryStatement {
  if (!ts.isTryStatement(statement) || !jumpsAway(statement.catchClause?.block.statements.at(-1))) return false;
  return statement.tryBlock.statements.some((each) => makes(each, parse));
}

/** Whether a condition is true only if the parse succeeds: `URL.canParse(text)`, or a function that tries it. */
function vouches(symbols: Symbols, condition: ts.Expression, parse: Parse, depth = 0): boolean {
  const test = symbols.throughConstants(condition);
  if (!ts.isCallExpression(test) || spelling(test) !== parse.given) return false;
  if (parse.parser === "URL" && /^URL\.(?:canParse|parse)$/.test(pathOf(test.expression) ?? "")) return true;
  const helper = depth === 0 ? symbols.functionOf(test.expression) : undefined;
  if (!helper) return false;
  const names = parametersOf(helper).map(({ name }) => name.getText());
  const inner = { ...parse, given: names.slice(0, test.arguments.length).join() };
  const attempt = ts.isBlock(helper.body) ? helper.body.statements.find((each) => screens(each, inner)) : undefined;
  const followsParse = (answer: ts.Expression): boolean =>
    attempt
      ? contains(attempt.tryBlock, answer) || answer.pos >= attempt.end
      : partsOfGuard({ condition: answer, outcome: true }).some(
          (part) => part.outcome && vouches(symbols, part.condition, inner, 1),
        );
  const answers = returnedExpressions(helper).filter((answer) => !isNo(answer));
  return answers.length > 0 && answers.every(followsParse);
}

/** Whether the same parse of the same text has succeeded on every path to a call. */
export function isCheckedBefore(symbols: Symbols, call: Call): boolean {
  const parse = { parser: pathOf(call.expression), given: spelling(call) };
  const names = argumentsOf(call).flatMap((each) => findOwn(each, ts.isIdentifier));
  const isKeptSince = (check: ts.Node): boolean =>
    names
      .flatMap((name) => symbols.variableOf(name) ?? [])
      .flatMap(symbols.assignmentsTo)
      .every(({ end }) => end <= check.pos || end >= call.end);
  const passed = guardsOf(call)
    .flatMap(partsOfGuard)
    .flatMap(({ condition, outcome }) => saidToBeMissing({ condition, outcome: !outcome }) ?? []);
  if (passed.some((test) => vouches(symbols, test, parse) && isKeptSince(test))) return true;
  const unit = enclosingUnit(call);
  const followsScreen = (at: ts.Node): boolean =>
    statementsAround(at).some((each) => each.end <= at.pos && screens(each, parse) && isKeptSince(each));
  return ts.findAncestor(call, (at) => (at === unit ? "quit" : followsScreen(at))) !== undefined;
}
