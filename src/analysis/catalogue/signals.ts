// What frameworks throw to steer a request. A signal is no failure: it has to reach the framework as it is.
import ts from "typescript";
import type { Project } from "../program/project.js";
import { isAccess, lastName, type Call } from "../syntax/expressions.js";
import { initializerOf } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";

export interface Signal {
  /** The functions that throw it, or that make it. */
  readonly names: readonly string[];
  /** The caller throws it, unless the function is given `throw: true`. */
  readonly isOnlyMade?: true;
  /** The platform's class that it is an instance of. */
  readonly instanceOf?: "Error" | "Response";
  /** The framework's tests that it passes. The first is the one to recommend. */
  readonly guards: readonly string[];
  /** The framework's function that throws it again, and lets all else be. */
  readonly rethrower?: string;
}

interface Framework {
  readonly packages: readonly string[];
  readonly signals: readonly Signal[];
}

const OF_NEXT = { instanceOf: "Error", rethrower: "unstable_rethrow" } as const;

/** By the name under which people know the framework. */
export const SIGNALS: Readonly<Record<string, Framework>> = {
  "Next.js": {
    packages: ["next"],
    signals: [
      { ...OF_NEXT, names: ["redirect", "permanentRedirect"], guards: ["isRedirectError", "isNextRouterError"] },
      {
        ...OF_NEXT,
        names: ["notFound", "forbidden", "unauthorized"],
        guards: ["isHTTPAccessFallbackError", "isNextRouterError"],
      },
    ],
  },
  SvelteKit: {
    packages: ["@sveltejs/kit"],
    signals: [
      { names: ["redirect"], guards: ["isRedirect"] },
      { names: ["error"], guards: ["isHttpError"] },
      { names: ["invalid"], guards: ["isValidationError"], instanceOf: "Error" },
    ],
  },
  "React Router": {
    packages: ["react-router", "@remix-run/router", "@remix-run/server-runtime"],
    signals: [
      { names: ["redirect", "redirectDocument", "replace"], isOnlyMade: true, guards: [], instanceOf: "Response" },
      { names: ["data"], isOnlyMade: true, guards: [] },
    ],
  },
  "TanStack Router": {
    packages: ["@tanstack/router-core"],
    signals: [
      { names: ["redirect"], isOnlyMade: true, guards: ["isRedirect"], instanceOf: "Response" },
      { names: ["notFound"], isOnlyMade: true, guards: ["isNotFound"] },
    ],
  },
};

const BY_PACKAGE = new Map(
  Object.values(SIGNALS).flatMap(({ packages, signals }) => packages.map((name) => [name, signals] as const)),
);

export const SIGNAL_PACKAGES: readonly string[] = [...BY_PACKAGE.keys()];

/** The names of the functions that throw or make a signal. */
export const SIGNAL_NAMES: ReadonlySet<string> = new Set([...BY_PACKAGE.values()].flat().flatMap(({ names }) => names));

const ALL_NAMES = new Set(
  [...BY_PACKAGE.values()].flat().flatMap(({ names, guards, rethrower }) => [...names, ...guards, rethrower]),
);

/** The name of the framework's function that a call is of, with the signals of that framework. */
export function frameworkCall(project: Project, { expression }: Call): [string, readonly Signal[]] | undefined {
  if (isAccess(expression) && !ALL_NAMES.has(lastName(expression))) return undefined;
  const declaration = project.symbols.declarationOf(expression);
  // `NextResponse.redirect` is a method, and gives a response.
  if (!declaration || !(ts.isFunctionDeclaration(declaration) || ts.isVariableDeclaration(declaration)))
    return undefined;
  const signals = BY_PACKAGE.get(project.originOf(declaration).packageName ?? "");
  return signals && !project.owns(declaration) ? [declaredName(declaration) ?? "", signals] : undefined;
}

/** The signal that a call throws or makes. */
export function signalAt(project: Project, call: Call): Signal | undefined {
  const [name = "", signals] = frameworkCall(project, call) ?? [];
  return signals?.find(({ names }) => names.includes(name));
}

/** Whether a call is of a framework's test for its signals, or of its function that throws them again. */
export function isSignalGuard(project: Project, call: Call): boolean {
  const [name = "", signals] = frameworkCall(project, call) ?? [];
  return signals?.some(({ guards, rethrower }) => guards.includes(name) || rethrower === name) ?? false;
}

/** Whether the call of a signal's function throws it too. */
export function throwsAtOnce({ isOnlyMade }: Signal, call: Call): boolean {
  const [options] = call.arguments ?? [];
  const isSet = (member: ts.Node): boolean =>
    declaredName(member) === "throw" && initializerOf(member)?.kind === ts.SyntaxKind.TrueKeyword;
  return !isOnlyMade || (!!options && ts.isObjectLiteralExpression(options) && options.properties.some(isSet));
}
