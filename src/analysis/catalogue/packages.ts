import type ts from "typescript";
import { RESULT_LIBRARIES } from "./result-libraries.js";

const all = (): boolean => true;

/** By package: the declarations whose tags do not describe the call. */
export const IGNORED_TAGS: ReadonlyMap<string, (declaration: ts.Node) => boolean> = new Map([
  // Their tags speak of unwraps, which the catalogue describes, and of bugs in callbacks (better-result's `Panic`).
  ...[...RESULT_LIBRARIES.keys()].map((name): [string, (declaration: ts.Node) => boolean] => [name, all]),
  // An operator's error goes to the observer, long after the call that built it.
  ["rxjs", (declaration: ts.Node) => /\/(?:operators|observable)\//.test(declaration.getSourceFile().fileName)],
]);

/** The packages whose outcomes have the shape of a Result, and whose failures reach the program by another way. */
export const SELF_REPORTING = new Set([
  // A failed thunk or mutation goes to the store, and `unwrap` only asks for a promise that rejects.
  "@reduxjs/toolkit",
  // An operation rejects, unless an `errorPolicy` says otherwise.
  "@apollo/client",
  // `signIn` leaves the page, unless it is told not to.
  "next-auth",
  // A navigation "fails" when a guard or a later one has overruled it, and a real error rejects.
  "vue-router",
]);

/** By package: the calls for which a failure only means that nobody is signed in, as their empty value does. */
export const SESSION_READS: ReadonlyMap<string, RegExp> = new Map([
  ["@supabase/auth-js", /^get(?:Session|User|Claims)$/],
]);
