// Finds the error callbacks that the catalogue lists.
import ts from "typescript";
import { ERROR_CALLBACKS, type ErrorCallback } from "../catalogue/error-callbacks.js";
import { packagesOf } from "../program/installed-packages.js";
import type { Project } from "../program/project.js";
import { presentArms } from "../program/types.js";
import { argumentsOf, lastName, type Call } from "../syntax/expressions.js";
import { initializerOf } from "../syntax/functions.js";
import { outlineOf } from "../syntax/outline.js";
import { declaredName } from "../syntax/tree.js";
import type { Listening, Passing } from "./listeners.js";

/** The member of an object literal that a package declares under the entry's name. */
function memberIn(project: Project, entry: ErrorCallback, argument: ts.Expression): ts.Node | undefined {
  const options = project.symbols.throughConstants(argument);
  if (!ts.isObjectLiteralExpression(options) || options.getSourceFile() !== argument.getSourceFile()) return undefined;
  const member = options.properties.find((each) => declaredName(each) === entry.member);
  const expected = member && project.checker.getContextualType(argument);
  const declarations = (expected ? presentArms(expected) : []).flatMap(
    (arm) => arm.getProperty(entry.member ?? "")?.declarations ?? [],
  );
  const isListed = declarations.some((each) => project.originOf(each).packageName === entry.package);
  return member && isListed ? (initializerOf(member) ?? member) : undefined;
}

function callbackOf(project: Project, entry: ErrorCallback, call: Call): ts.Node | undefined {
  if (entry.call !== undefined) {
    const callee =
      lastName(call.expression) === entry.call ? project.symbols.declarationOf(call.expression) : undefined;
    if (!callee || project.originOf(callee).packageName !== entry.package) return undefined;
  }
  const given = argumentsOf(call);
  const objects = entry.member === undefined ? [] : given;
  return given[entry.position ?? -1] ?? objects.map((each) => memberIn(project, entry, each)).find(Boolean);
}

export function packageCallbacksIn(project: Project, file: ts.SourceFile): (Passing | Listening)[] {
  const entries = Object.values(ERROR_CALLBACKS)
    .flat()
    .filter((entry) => packagesOf(project).filesOf(entry.package).length > 0);
  const { calls, constructions } = outlineOf(file);
  return entries.flatMap((entry) =>
    [...calls, ...constructions].flatMap((site): (Passing | Listening)[] => {
      const argument = callbackOf(project, entry, site);
      if (!argument) return [];
      return entry.recovers && ts.isCallExpression(site)
        ? [{ kind: "recoverer", site, argument }]
        : [{ kind: "listener", site, argument }];
    }),
  );
}
