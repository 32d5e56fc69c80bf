import type ts from "typescript";
import { isClassError, type ErrorType } from "../errors/error-type.js";
import { RESULT_LIBRARIES } from "./result-libraries.js";

const all = (): boolean => true;

const TANSTACK = ["query-core", "react-query", "vue-query", "solid-query", "svelte-query", "react-store"];

/** By the name under which people know them: the packages whose tags describe only misuse, such as a wrong option. */
export const TAGS_OF_MISUSE: Readonly<Record<string, readonly string[]>> = {
  "TanStack Query": TANSTACK.map((name) => `@tanstack/${name}`),
  "crypto-js": ["crypto-js"],
  "date-fns": ["date-fns"],
  sharp: ["sharp"],
  Vitest: ["vitest", "@vitest/runner"],
};

/** The class that OpenAPI Generator writes into each client, for a required argument that is missing. */
export const isMisuseClass = (type: ErrorType): boolean =>
  isClassError(type) && type.name === "RequiredError" && type.type.getProperty("field") !== undefined;

/** By package: the declarations whose tags do not describe the call. */
export const IGNORED_TAGS: ReadonlyMap<string, (declaration: ts.Node) => boolean> = new Map([
  // Their tags speak of unwraps, which the catalogue describes, and of bugs in callbacks (better-result's `Panic`).
  ...[...RESULT_LIBRARIES.keys(), ...Object.values(TAGS_OF_MISUSE).flat()].map(
    (name): [string, (declaration: ts.Node) => boolean] => [name, all],
  ),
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
