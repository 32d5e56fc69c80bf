import ts from "typescript";
import { commentsBefore } from "../contracts/doc-comments.js";
import { bareAwaited, lastName } from "../syntax/expressions.js";
import { statementsAround } from "../syntax/guards.js";
import { contains, findOwn, type Span } from "../syntax/tree.js";
import type { Handler } from "./handler.js";

const PUTS_OFF = /^@?(?:todo|fixme|xxx|hack|tbd)\b/i;
const DIRECTIVE = /^(?:eslint|tslint|biome|oxlint|prettier|istanbul|c8|v8|@ts)[-: ]/;
const CODE = /^[\w.]+\(.*\);?$|^(?:throw|return) .*;$/;
const ABOUT_FAILURE =
  /ignor|swallow|suppress|silen[ct]|best.effort|fire.and.forget|optional|fail|error|reject|throw|exception|don't care|unhandled|\bif (?:available|installed|possible|present|supported)\b/i;

const SPEAKS_OF_REST =
  /^only|ignor|swallow|suppress|silen[ct]|best.effort|expected|harmless|\b(?:other|otherwise|rest|else|fine|ok|okay|safe|skip|continue|unless|except|fatal|may|might|can be)\b|re-?throw|retry|already/i;

const IGNORES_FAILURE =
  /best.effort|\b(?:ignor|swallow|suppress|never|without)[^.]*(?:error|fail|throw)|(?:error|failure)s? (?:is|are) ignored/i;

const NEVER_THROWS =
  /\b(?:never|does not|doesn't|will not|won't) (?:throw|reject)s?\b(?! (?:an?|for|if|on|unless|when)\b)|\b(?:errors?|failures?|throws?) (?:is|are) (?:ignored|dropped|swallowed)/i;

const DETAILS = "(?:errors?|causes?|details?|internals?|messages?|stack|secrets?)";
const CLEANED = "(?:saniti[sz]|redact)";

const HIDES_DETAILS = new RegExp(
  [
    String.raw`\berror (?:can |may |would )?quotes?\b`,
    String.raw`${CLEANED}\w* (?:\w+ ){0,2}${DETAILS}\b|\b${DETAILS} (?:\w+ ){0,2}${CLEANED}`,
    String.raw`\b(?:not?|don't|never|avoid|without)\b[^.]*\b(?:expos|leak|reveal|disclos)`,
    String.raw`\b(?:hid(?:e|es|ing)|withh[eo]ld\w*) (?:\w+ ){0,2}${DETAILS}\b`,
    String.raw`\bkeep\w* (?:\w+ ){0,2}${DETAILS} (?:away from|from|out of|private|hidden)\b`,
    String.raw`\b(?:intentionally|deliberately) (?:omit|drop|left out|leav|hid)`,
  ].join("|"),
  "i",
);

const BEATS_ORIGINAL =
  /\b(?:more\W+(?:helpful|useful|informative|readable)|clearer|friendlier) than\b|\b(?:original|underlying|native) (?:error|message) is (?:\w+ )?(?:cryptic|misleading|confusing|useless|unhelpful)/i;

const startsStatement = (line: string): boolean => /^\p{Lu}\p{Ll}/u.test(line) && !PUTS_OFF.test(line);

/** The words of a run of comments, unless they put the matter off or speak to a tool. */
function statedIn(text: string, comments: readonly Span[]): string {
  const lines = comments
    .flatMap(({ pos, end }) => text.slice(pos, end).split(/\r\n?|\n/))
    .map((line) => line.replace(/^\s*(?:\/\/+|\/\*+|\*+(?!\/))|\*+\/\s*$/g, "").trim());
  const words = lines
    .map((line) => (DIRECTIVE.test(line) ? (line.split(" -- ")[1] ?? "") : line))
    .filter((line) => /\p{L}/u.test(line) && !CODE.test(line));
  // A note that puts the matter off runs on until a line starts a new sentence.
  const start = PUTS_OFF.test(words[0] ?? "") ? words.findIndex(startsStatement) : 0;
  return start < 0 ? "" : words.slice(start).join(" ");
}

/** The comments before the tokens of a node, leaving out the branches that `isElsewhere`. */
function commentsWithin(node: ts.Node, isElsewhere: (node: ts.Node) => boolean): Span[] {
  if (ts.isJSDoc(node)) return [];
  if (ts.isToken(node)) return commentsBefore(node);
  return isElsewhere(node) ? [] : node.getChildren().flatMap((child) => commentsWithin(child, isElsewhere));
}

/** The first of the `.catch` statements that stand right above one another, whose comment speaks for them all. */
function firstOfRun(statement: ts.Node): ts.Node {
  const earlier = statementsAround(statement).findLast(({ end }) => end <= statement.pos);
  const call = earlier && ts.isExpressionStatement(earlier) ? bareAwaited(earlier.expression) : undefined;
  const touches = /^[ \t]*(?:\r\n?|\n)[ \t]*$/.test(
    statement.getFullText().slice(0, statement.getLeadingTriviaWidth()),
  );
  const isHandled = call && ts.isCallExpression(call) && lastName(call.expression) === "catch";
  return earlier && touches && isHandled ? firstOfRun(earlier) : statement;
}

/** Whether the doc comment of a function around a statement says that it drops errors. */
function promisesQuiet(statement: ts.Node): boolean {
  const { text } = statement.getSourceFile();
  const says = (at: ts.Node): boolean =>
    (ts.isFunctionDeclaration(at) || ts.isMethodDeclaration(at)) &&
    NEVER_THROWS.test(statedIn(text, commentsBefore(at)));
  return ts.findAncestor(statement, says) !== undefined;
}

/** Whether a comment after the statement of a handler, or one before it that speaks of failure, gives a reason. */
export function statesReasonBeside(node: ts.CatchClause | ts.CallExpression): boolean {
  const { text } = node.getSourceFile();
  const statement = ts.findAncestor(node, (at) => ts.isStatement(at) && !ts.isBlock(at));
  if (!statement) return false;
  if (statedIn(text, ts.getTrailingCommentRanges(text, statement.end) ?? []) !== "") return true;
  const head = ts.isCatchClause(node) ? node : node.expression.getChildren()[1];
  // A function or an `if` that is nothing but the `try` is described by its own comment.
  const owner =
    ts.isBlock(statement.parent) && statement.parent.statements.length === 1 ? statement.parent.parent : undefined;
  const guard = [statement.parent, owner].find((each) => each && ts.isIfStatement(each));
  const prose = owner && ts.isFunctionLike(owner) ? statedIn(text, commentsBefore(owner)).replace(/@\w+[^]*/, "") : "";
  if (IGNORES_FAILURE.test(prose)) return true;
  if (promisesQuiet(statement)) return true;
  const endOfTry = ts.isCatchClause(node) ? node.parent.tryBlock.getLastToken() : undefined;
  const before = [guard, statement, head, endOfTry, ts.isCatchClause(node) ? undefined : firstOfRun(statement)].flatMap(
    (each) => (each ? commentsBefore(each) : []),
  );
  return ABOUT_FAILURE.test(statedIn(text, before));
}

/** What the comments on the statement that makes an error say. */
function statedOn(maker: ts.Node): string {
  const comments = commentsWithin(ts.findAncestor(maker, ts.isStatement) ?? maker, () => false);
  return statedIn(maker.getSourceFile().text, comments);
}

/** Whether an error, or a comment on it, says that the details are kept out of it on purpose. */
export const statesSecrecy = (maker: ts.Node): boolean =>
  /\bleft out because/.test(maker.getText()) || HIDES_DETAILS.test(statedOn(maker));

/** Whether a comment on an error has weighed the caught one, and found it of less use. */
export const statesObscurity = (maker: ts.Node): boolean => BEATS_ORIGINAL.test(statedOn(maker));

/** Whether a comment says why the error does not matter, on the path that does nothing but make `log`. */
export function statesReason(handler: Handler, log: ts.Node | undefined): boolean {
  const { node, body } = handler;
  const isOtherBranch = (branch: ts.Node): boolean =>
    (ts.isBlock(branch) || ts.isCaseClause(branch)) &&
    branch !== body &&
    !branch.statements.every(ts.isBreakStatement) &&
    !(log && contains(branch, log));
  // A comment above a test that throws is about that test, unless it speaks of what the test leaves.
  const explainsThrow = ({ pos, end }: Span): boolean =>
    findOwn(body, ts.isIfStatement).some(
      (test) =>
        test.pos <= pos &&
        end <= test.getStart() &&
        !test.elseStatement &&
        findOwn(test, ts.isThrowStatement).length > 0 &&
        !SPEAKS_OF_REST.test(statedIn(node.getSourceFile().text, commentsBefore(test))),
    );
  const inside = commentsWithin(node, isOtherBranch).filter(
    (comment) => (handler.kind !== "catch" || comment.pos > node.getStart()) && !explainsThrow(comment),
  );
  const distinct = [...new Map(inside.map((comment) => [comment.pos, comment])).values()];
  if (statedIn(node.getSourceFile().text, distinct) !== "") return true;
  return statesReasonBeside(handler.kind === "catch" ? handler.node : handler.call);
}
