import ts from "typescript";
import { analysisFor, forget, type Analysis } from "../analysis/analysis.js";
import { platformName } from "../analysis/catalogue/names.js";
import { isExported, isReachableFromOutside } from "../analysis/contracts/boundary.js";
import { isCustomClass } from "../analysis/errors/error-type.js";
import { isDeclaration, type Story } from "../analysis/findings/stories.js";
import { isChecked, trailOf } from "../analysis/flow/raise.js";
import { isPlatform } from "../analysis/program/origins.js";
import { isStackOverflow } from "../analysis/stack-overflow.js";
import { enclosingUnit, holderOf, isFunctionNode, qualifiedName } from "../analysis/syntax/functions.js";
import { deadEndsOf, type DeadEnd } from "./dead-ends.js";
import type { Demands } from "./demands.js";
import { namedFunctionsIn } from "./functions.js";
import { absoluteNameOf, compareLocations, compareText, locationOf, type Location } from "./location.js";
import { outgoingOf, type Delivery, type Outgoing } from "./outgoing.js";
import { TOO_DEEP, type Skipped } from "./skipped.js";
import type { Unmatched } from "./unmatched.js";
import { unresolvedIn, type Unresolved } from "./unresolved.js";

export interface Source {
  readonly name: string;
  /** Left out for a function of the platform or of an installed package. */
  readonly file?: string;
}

export interface ReportedError {
  readonly name: string;
  readonly delivery: Delivery;
  readonly declared: boolean;
  /** No `throw` or tag names its class: it comes from the platform's I/O or a package's promise, or has no known class. */
  readonly implicit: boolean;
  /** The nearest exported functions that it comes out of. */
  readonly from: readonly Source[];
}

export interface ReportedFunction extends Location {
  readonly name: string;
  /** Its contract covers every checked error and custom error class that is known to leave it. */
  readonly complete: boolean;
  /** It stands on the `boundary`. Under "package", an entry point gives it out. */
  readonly api: boolean;
  readonly reachesUnknownCode: boolean;
  readonly errors: readonly ReportedError[];
}

export interface Report {
  readonly version: 1;
  readonly summary: { readonly functions: number; readonly complete: number };
  readonly functions: readonly ReportedFunction[];
  readonly deadEnds: readonly DeadEnd[];
  readonly unmatched: readonly Unmatched[];
  readonly unresolved: readonly Unresolved[];
  readonly skipped: readonly Skipped[];
}

export type FileReport = Pick<Report, "functions" | "deadEnds" | "unresolved" | "skipped">;

function isPublic({ project: { symbols } }: Analysis, node: ts.Node): boolean {
  const { parent } = holderOf(node) ?? node;
  const isHidden = ts.isClassDeclaration(parent) && !isExported(symbols, parent);
  return isFunctionNode(node) && !isHidden && isReachableFromOutside(symbols, node);
}

function sourcesOf(analysis: Analysis, node: ts.Node, stories: readonly Story[]): Source[] {
  const sources = new Map<string, Source>();
  const pending = new Set(stories.flatMap(({ raise }) => raise.via));
  for (const raise of pending) {
    const owner = isDeclaration(raise) ? raise.site : enclosingUnit(raise.site);
    const origin = analysis.project.originOf(owner);
    const name = isPlatform(origin) ? platformName(owner) : qualifiedName(owner);
    if (owner !== node && name !== undefined && (!isFunctionNode(owner) || isPublic(analysis, owner))) {
      const file = origin.kind === "own" ? absoluteNameOf(owner.getSourceFile()) : undefined;
      sources.set(`${name}\0${file ?? ""}`, file === undefined ? { name } : { name, file });
    } else for (const next of raise.via) pending.add(next);
  }
  return [...sources].sort(([a], [b]) => compareText(a, b)).map(([, source]) => source);
}

function isMissing({ contracts: { waivers }, settings }: Analysis, { type, isDeclared, stories }: Outgoing): boolean {
  if (!type || isDeclared || waivers.waivesType(type)) return false;
  return stories.some(
    ({ raise }) =>
      raise.basis !== "assumed" &&
      (raise.group ? settings.builtins.includes(raise.group) : isChecked(raise) || isCustomClass(type)) &&
      !trailOf(raise).some(({ site }) => waivers.waivesAt(site, type)),
  );
}

const isImplicit = ({ raise: { basis, group, type } }: Story): boolean =>
  basis === "assumed" || group === "io" || type.kind === "some";

export const exportedFunctionsIn = (analysis: Analysis, file: ts.SourceFile): ts.Node[] =>
  namedFunctionsIn(analysis.project.checker, file).filter((node) => isPublic(analysis, node));

function functionsOf(analysis: Analysis, file: ts.SourceFile): ReportedFunction[] {
  return exportedFunctionsIn(analysis, file).map((node) => {
    const { errors, unknown } = outgoingOf(analysis, node);
    return {
      name: qualifiedName(node) ?? "default",
      ...locationOf(node),
      complete:
        !(analysis.contracts.isBoundary(node) || analysis.contracts.of(node)) ||
        !errors.some((error) => isMissing(analysis, error)),
      api: analysis.contracts.isBoundary(node),
      reachesUnknownCode: unknown.length > 0,
      errors: errors
        .toSorted((a, b) => compareText(a.name, b.name) || compareText(a.delivery, b.delivery))
        .map(({ name, delivery, isDeclared, stories }) => ({
          name,
          delivery,
          declared: isDeclared,
          implicit: stories.length > 0 && stories.every(isImplicit),
          from: sourcesOf(analysis, node, stories),
        })),
    };
  });
}

export const tooDeepReport = (file: ts.SourceFile): FileReport => ({
  functions: [],
  deadEnds: [],
  unresolved: [],
  skipped: [{ file: absoluteNameOf(file), reason: TOO_DEEP }],
});

export function reportOnFile(program: ts.Program, file: ts.SourceFile, demands: Demands): FileReport {
  try {
    const analysis = analysisFor(program, demands.settings);
    return {
      functions: functionsOf(analysis, file),
      deadEnds: deadEndsOf(analysis, file, demands),
      unresolved: unresolvedIn(analysis.project.checker, file),
      skipped: [],
    };
  } catch (error) {
    if (!isStackOverflow(error)) throw error;
    forget(program);
    return tooDeepReport(file);
  }
}

export function reportOf(files: readonly FileReport[], unmatched: readonly Unmatched[]): Report {
  const functions = files.flatMap((each) => each.functions).sort(compareLocations);
  return {
    version: 1,
    summary: { functions: functions.length, complete: functions.filter(({ complete }) => complete).length },
    functions,
    deadEnds: files.flatMap((each) => each.deadEnds).sort(compareLocations),
    unmatched,
    unresolved: files.flatMap((each) => each.unresolved).sort(compareLocations),
    skipped: files.flatMap((each) => each.skipped).sort((a, b) => compareText(a.file, b.file)),
  };
}
