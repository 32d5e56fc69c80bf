import ts from "typescript";
import type { Project } from "../program/project.js";
import { presentArms } from "../program/types.js";
import { initializerOf } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";

/** `written`: the user's code has it. `allowed`: only the type that the callee or the platform declares does. */
export type Presence = "written" | "allowed" | "absent";

const OFF = new Set(["false", "null", "undefined"]);

const strongest = (all: readonly Presence[]): Presence =>
  all.includes("written") ? "written" : all.includes("allowed") ? "allowed" : "absent";

/** Whether any of some arguments is an object with an option turned on. */
export function presenceOf(project: Project, option: string, given: readonly ts.Expression[]): Presence {
  const inType = (node: ts.Expression): Presence[] =>
    presentArms(project.symbols.written.orChecked(node))
      .flatMap((arm) => arm.getProperty(option)?.declarations ?? [])
      .map((each) => (project.owns(each) ? "written" : "allowed"));
  const inMember = (member: ts.ObjectLiteralElementLike): Presence[] => {
    if (ts.isSpreadAssignment(member)) return inType(member.expression);
    return declaredName(member) === option && !OFF.has(initializerOf(member)?.getText() ?? "") ? ["written"] : [];
  };
  return strongest(
    given.flatMap((argument) => {
      const node = project.symbols.throughConstants(argument);
      if (ts.isObjectLiteralExpression(node)) return node.properties.flatMap(inMember);
      return ts.isLiteralExpression(node) || ts.isFunctionLike(node) ? [] : inType(argument);
    }),
  );
}
