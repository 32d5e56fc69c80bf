import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { gather, leaving, type Escape } from "../flow/escapes.js";
import { trailOf, type Raise } from "../flow/raise.js";
import { isNever, returnTypesOf } from "../program/types.js";
import { isFunctionNode, isGenerator } from "../syntax/functions.js";
import { statementsAround } from "../syntax/guards.js";
import { outlineOf } from "../syntax/outline.js";
import { contains, walk } from "../syntax/tree.js";

/** Whether the compiler has shown that the statement of `site` cannot be reached with a well-typed value. */
function isExhaustivenessCheck(checker: ts.TypeChecker, site: ts.Node): boolean {
  const statement = ts.findAncestor(site, ts.isStatement);
  if (!statement) return false;
  const before = statementsAround(statement).findLast(({ end }) => end <= statement.pos);
  const isImpossible = (node: ts.Node): boolean =>
    node.kind === ts.SyntaxKind.NeverKeyword || (ts.isIdentifier(node) && isNever(checker.getTypeAtLocation(node)));
  let found = false;
  for (const root of before && ts.isVariableStatement(before) ? [before, statement] : [statement]) {
    walk(root, (node) => !(found ||= isImpossible(node)));
  }
  const clause = ts.findAncestor(statement, (at) => (ts.isFunctionLike(at) ? "quit" : ts.isDefaultClause(at)));
  const choice = clause && ts.isDefaultClause(clause) ? clause.parent.parent : before;
  if (found || !choice || !ts.isSwitchStatement(choice)) return found;
  const subject = checker.getTypeAtLocation(choice.expression);
  const cases = choice.caseBlock.clauses
    .filter(ts.isCaseClause)
    .map(({ expression }) => checker.typeToString(checker.getTypeAtLocation(expression)));
  return subject.isUnion() && subject.types.every((arm) => cases.includes(checker.typeToString(arm)));
}

/** What is thrown out of the functions of a file that return a Result. */
export function thrownFromResultFunctions(
  { flow, results, project: { checker } }: Analysis,
  file: ts.SourceFile,
): Escape[] {
  const isMeant = (raise: Raise): boolean =>
    raise.basis !== "thrown" || !trailOf(raise).some(({ site }) => isExhaustivenessCheck(checker, site));
  const returnsResult = (unit: ts.Node): boolean =>
    returnTypesOf(checker, unit).some((type) => results.ofReturned(type));
  const leaks = outlineOf(file)
    .units.filter(isFunctionNode)
    .flatMap((unit) => {
      const own = leaving(flow.outcomeOf(unit)).filter(({ raise }) => contains(unit, raise.site));
      if (own.length === 0 || isGenerator(unit) || ts.isConstructorDeclaration(unit) || !returnsResult(unit)) return [];
      // A helper that returns a Result itself has been told already.
      const isFirst = (raise: Raise): boolean =>
        !trailOf(raise)
          .slice(1)
          .some(({ site }) => {
            const helper = ts.findAncestor(site.parent, isFunctionNode);
            return (
              helper &&
              helper !== unit &&
              site.getSourceFile() === file &&
              !ts.isFunctionLike(site) &&
              returnsResult(helper)
            );
          });
      return own.filter(({ raise }) => isMeant(raise) && isFirst(raise)).map((leak) => ({ ...leak, unit }));
    });
  return gather(leaks);
}
