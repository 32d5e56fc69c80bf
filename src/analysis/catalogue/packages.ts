import type ts from "typescript";
import { callName } from "../syntax/functions.js";
import { RESULT_LIBRARIES } from "./result-libraries.js";

const all = (): boolean => true;
const named =
  (...names: string[]) =>
  (declaration: ts.Node): boolean =>
    names.includes(callName(declaration) ?? "");

/** By package: the declarations whose tags do not describe the call. */
export const IGNORED_TAGS: ReadonlyMap<string, (declaration: ts.Node) => boolean> = new Map([
  // Their tags speak of unwraps, which the catalogue describes, and of bugs in callbacks (better-result's `Panic`).
  ...[...RESULT_LIBRARIES.keys()].map((name): [string, (declaration: ts.Node) => boolean] => [name, all]),
  // An operator's error goes to the observer, long after the call that built it.
  ["rxjs", (declaration: ts.Node) => /\/(?:operators|observable)\//.test(declaration.getSourceFile().fileName)],
  // `error` and `redirect` throw for the framework to catch.
  ["@sveltejs/kit", all],
  // These name a class for a mistake in setting up, or in the type of an argument.
  ["hono", all],
  ["@aws-amplify/core", named("getGlobalContext")],
  ["firebase-admin", named("initializeApp", "getApp", "deleteApp")],
  ["mongodb", named("bulkWrite", "initializeOrderedBulkOp", "initializeUnorderedBulkOp")],
  // Only an envelope that breaks its type cannot be serialized.
  [
    "ox",
    (declaration: ts.Node) =>
      callName(declaration) === "serialize" && declaration.getSourceFile().fileName.includes("/SignatureEnvelope."),
  ],
]);

/** The packages whose tags, where they name no class, describe misuse: a bad option, or a call in the wrong place. */
const TAG_MISUSE = new Set([
  "@angular/core",
  "@angular/forms",
  "@angular/router",
  "@firebase/ai",
  "@firebase/app",
  "@firebase/firestore",
  "@google-cloud/firestore",
  "@noble/hashes",
  "@reduxjs/toolkit",
  "@tanstack/query-core",
  "@vitest/runner",
  "date-fns",
  "es-toolkit",
  "sharp",
  "vitest",
]);

/** Whether a package's tag that names no class can be left unchecked. What a hook throws is for an error boundary. */
export const tagsOnlyMisuse = (packageName: string, declaration: ts.Node): boolean =>
  TAG_MISUSE.has(packageName) || /^use\p{Lu}/u.test(callName(declaration) ?? "");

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

/** By package: the classes that its generator lists on every method, whether or not they can be thrown there. */
export const BOILERPLATE_CLASSES: ReadonlyMap<string, string> = new Map([
  // Thrown for a missing `required` field, which proto3 does not have.
  ["protobufjs", "ProtocolError"],
]);
