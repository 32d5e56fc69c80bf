import ts from "typescript";
import type { Symbols } from "../program/symbols.js";
import { isAssignment } from "../syntax/expressions.js";
import { enclosingUnit } from "../syntax/functions.js";
import { loopAround } from "../syntax/loops.js";
import { jumpsOutOf, pathsAfter, pathsThrough } from "../syntax/paths.js";
import { contains } from "../syntax/tree.js";
import { writeAt } from "../syntax/writes.js";

/** What becomes of the value that `store`, a declaration or an assignment, puts in a local variable. */
export function useOfStore(
  symbols: Symbols,
  variable: ts.VariableDeclaration,
  store: ts.Node,
  isRead: (use: ts.Identifier) => boolean,
): "read" | "unread" | "overwritten" {
  const [uses, writes] = [symbols.referencesTo(variable), symbols.writesTo(variable)];
  const isReading = (use: ts.Identifier): boolean => !writeAt(use)?.replaces && isRead(use);
  if (writes.length === 0) return uses.some(isReading) ? "read" : "unread";
  const reads = uses.filter(isReading);
  if (reads.length === 0) return "unread";
  if (uses.some((use) => enclosingUnit(use) !== enclosingUnit(variable))) return "read";
  const until = writes.filter(({ replaces, node }) => replaces && isAssignment(node)).map(({ node }) => node);
  const paths = pathsAfter(store, { until });
  if (!reads.some((read) => paths.reaches(read)))
    return until.some((node) => node !== store && paths.reaches(node)) ? "overwritten" : "unread";
  // Of what a loop stores in every round, only the last is read after it.
  const loop = loopAround(store);
  if (!loop || !ts.isIterationStatement(loop, false) || !until.includes(store)) return "read";
  const isEveryRound = !pathsThrough(loop.statement, { until: [store] }).exits.has("end");
  const repeats = isEveryRound && !contains(loop, variable) && jumpsOutOf(loop.statement).length === 0;
  return repeats && !reads.some((read) => contains(loop, read)) ? "overwritten" : "read";
}
