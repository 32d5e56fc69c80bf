import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { excludes, mayHold } from "../errors/error-set.js";
import { testsIn } from "../errors/error-tests.js";
import { descendsFrom, isCustomClass, type ClassError } from "../errors/error-type.js";
import type { Raise } from "../flow/raise.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { isAccess, pathOf } from "../syntax/expressions.js";
import { isCondition } from "../syntax/fate.js";
import { contains, findAll, findOwn } from "../syntax/tree.js";

const CONVENTIONS = {
  builtInClass: ({ builtin }: ClassError): boolean => builtin,
  /** To a proof, unknown code raises an error of any class. */
  tryReachesUnknownCode: (arriving: readonly Raise[], type: ClassError): boolean =>
    arriving.some((raise) => raise.type.kind === "some" && mayHold(raise, type)),
};

export interface ImpossibleTest {
  readonly node: ts.Node;
  readonly type: ClassError;
  /** The class arrives at the handler, and an earlier test has taken it. */
  readonly isShadowed: boolean;
  /** Where the `try` starts a promise that rejects with the class, and does not wait for it. */
  readonly unawaited?: ts.Node;
}

const isTest = (node: ts.Node): node is ts.Expression =>
  (ts.isBinaryExpression(node) && node.operatorToken.kind === ts.SyntaxKind.InstanceOfKeyword) ||
  (ts.isCallExpression(node) && isCondition(node));

/** A class that answers `instanceof` itself can match anything. */
const answersForItself = ({ lineage }: ClassError): boolean =>
  [...lineage]
    .flatMap((each) => (isCustomClass(each) ? (each.symbol.declarations ?? []) : []))
    .some((owner) => findAll(owner, isAccess).some((each) => pathOf(each) === "Symbol.hasInstance"));

function inHandler({ errorTests, throwProof: proof, project }: Analysis, { handler }: HandlerTrace): ImpossibleTest[] {
  const { variable } = handler;
  if (!variable || (handler.kind !== "catch" && (handler.kind !== "rejection" || handler.isNamed))) return [];
  return findOwn(handler.body, isTest).flatMap((node) => {
    const [only, other] = testsIn(errorTests.of(node));
    if (!only || other || only.subject !== variable || only.test.kind !== "type" || only.test.byGuard) return [];
    const [type] = only.test.types;
    if (type?.kind !== "class" || CONVENTIONS.builtInClass(type)) return [];
    if (!project.symbols.isFixed(variable)) return [];
    // The first look at the error sees all that the `try` raises, so the rest of the handler need not be run.
    const [firstUse = node] = project.symbols.referencesTo(variable);
    const tried = handler.kind === "catch" && contains(node, firstUse) ? handler.node.parent.tryBlock : undefined;
    if (tried && proof.summaryOfPart(tried).throws.some((raise) => mayHold(raise, type))) return [];
    const { arrivals, result, outOfBand } = proof.summaryOfPart(
      handler.kind === "catch" ? handler.node.parent : handler.site,
    );
    const [atHandler, atTest] = [arrivals?.get(handler.node), arrivals?.get(only.node)];
    if (!atHandler || !atTest || CONVENTIONS.tryReachesUnknownCode(atTest, type)) return [];
    if (atTest.some((raise) => mayHold(raise, type)) || answersForItself(type)) return [];
    return {
      node,
      type,
      unawaited: [...result.rejections, ...outOfBand.filter(({ route }) => route === "floating")].find(
        (raise) =>
          handler.kind === "catch" &&
          descendsFrom(raise.type, type) &&
          contains(handler.node.parent.tryBlock, raise.site),
      )?.site,
      isShadowed: atHandler.some((raise) => mayHold(raise, type)) || atTest.some((raise) => excludes(raise, type)),
    };
  });
}

/** The tests of caught errors in a file for a class that provably cannot arrive. */
export function impossibleTestsIn(analysis: Analysis, file: ts.SourceFile): ImpossibleTest[] {
  return analysis.handlers.tracesIn(file).flatMap((trace) => inHandler(analysis, trace));
}
