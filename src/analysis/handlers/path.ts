import ts from "typescript";
import type { Test } from "../errors/error-tests.js";
import { idOf } from "../syntax/tree.js";
import type { ErrorTracker } from "./error-tracker.js";
import type { Level } from "./loggers.js";

export interface Log {
  readonly call: ts.CallExpression;
  readonly level: Level;
  /** How much of the error gets into it. */
  readonly shows: "whole" | "part" | "nothing";
  /** A helper makes it only under a condition that does not test the error. */
  readonly isOptional: boolean;
}

/** What has happened to the error on the paths that reach one point. Paths that differ only in lists are one. */
export interface Path {
  /** The error, or a part of it, has been passed on or stored. */
  readonly used: boolean;
  /** All of it has been logged, passed on or stored. */
  readonly preserved: boolean;
  /** Something other than logging has been done. */
  readonly acted: boolean;
  /** What was done leaves a trace: a call or a count, and not only the setting of a variable. */
  readonly recorded: boolean;
  /** A test of the error has singled it out. */
  readonly picked: boolean;
  /** The last thing asked was about something other than the error. */
  readonly conditional: boolean;
  /** A test has shown that what was thrown is no `Error`. */
  readonly notError: boolean;
  /** The tests that the error has failed. */
  readonly failedTests: readonly Test[];
  readonly logs: readonly Log[];
  /** Log lines that say nothing of the error. */
  readonly blankLogs: readonly Log[];
  /** The assignments that have replaced the value of a variable which holds the error, for `ErrorTracker.along`. */
  readonly overwrites: readonly ts.BinaryExpression[];
}

export type Paths = readonly Path[];

export const START: Path = {
  used: false,
  preserved: false,
  acted: false,
  recorded: false,
  picked: false,
  conditional: false,
  notError: false,
  failedTests: [],
  logs: [],
  blankLogs: [],
  overwrites: [],
};

/** How a path leaves a handler. A call of `reject` counts too, though the path goes on. */
export interface Ending {
  /** `fails`: it returns a failure. `jumps`: `break`, `continue`, or `return` with no value. */
  readonly kind: "falls" | "jumps" | "returns" | "throws" | "rejects" | "fails";
  readonly node: ts.Node;
  /** What is thrown, rejected with or returned; for a failure, the error inside it. */
  readonly value?: ts.Expression;
  readonly path: Path;
}

/** What the model knows of the functions that a handler calls. */
export interface Helpers {
  endingsOfHelper(call: ts.CallExpression, tracker: ErrorTracker): readonly Ending[] | undefined;
  stopsAt(call: ts.CallExpression, tracker: ErrorTracker): boolean;
}

export const raises = ({ kind }: Ending): boolean => kind === "throws" || kind === "rejects" || kind === "fails";

/** The call that an ending is, if a helper does the throwing. */
export const throwingHelperOf = ({ kind, node }: Ending): ts.CallExpression | undefined =>
  kind === "throws" && ts.isCallExpression(node) ? node : undefined;

/** A condition has singled the path out, so doing nothing on it is a choice. */
export const isChosen = ({ picked, conditional }: Path): boolean => picked || conditional;

function keyOf(path: Path): number {
  const { used, preserved, acted, recorded, picked, conditional, notError, failedTests, logs, blankLogs } = path;
  const marks = [used, preserved, acted, recorded, picked, conditional, notError];
  marks.push(failedTests.length > 0, logs.length > 0, blankLogs.length > 0);
  // Only the last overwrite keeps paths apart, so that their number grows with the code and no faster.
  const overwrite = path.overwrites.at(-1);
  return marks.reduce((key, mark) => key * 2 + Number(mark), overwrite ? idOf(overwrite) : 0);
}

function joinLogs(a: readonly Log[], b: readonly Log[]): readonly Log[] {
  const added = a === b ? [] : b.filter((log) => !a.some(({ call }) => call === log.call));
  return added.length === 0 ? a : [...a, ...added];
}

/** It is `a` itself when `b` adds nothing. */
export function joinPaths(a: Paths, b: Paths): Paths {
  const joined = new Map(a.map((path) => [keyOf(path), path]));
  let hasGrown = false;
  for (const path of b) {
    const kept = joined.get(keyOf(path));
    const [logs, blankLogs] = [joinLogs(kept?.logs ?? [], path.logs), joinLogs(kept?.blankLogs ?? [], path.blankLogs)];
    if (kept?.logs === logs && kept.blankLogs === blankLogs) continue;
    joined.set(keyOf(path), { ...(kept ?? path), logs, blankLogs });
    hasGrown = true;
  }
  return hasGrown ? [...joined.values()] : a;
}

export function changed(paths: Paths, change: (path: Path) => Partial<Path>): Paths {
  const all = paths.map((path) => ({ ...path, ...change(path) }));
  return all.length > 1 ? joinPaths([], all) : all;
}
