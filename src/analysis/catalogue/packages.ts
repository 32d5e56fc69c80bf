import type ts from "typescript";
import { callName } from "../syntax/functions.js";
import { RESULT_LIBRARIES } from "./result-libraries.js";

const all = (): boolean => true;

/** By package: the declarations whose tags do not describe the call. */
export const IGNORED_TAGS: ReadonlyMap<string, (declaration: ts.Node) => boolean> = new Map([
  // Their tags speak of unwraps, which the catalogue describes, and of bugs in callbacks (better-result's `Panic`).
  ...[...RESULT_LIBRARIES.keys()].map((name): [string, (declaration: ts.Node) => boolean] => [name, all]),
  // An operator's error goes to the observer, long after the call that built it.
  ["rxjs", (declaration: ts.Node) => /\/(?:operators|observable)\//.test(declaration.getSourceFile().fileName)],
  // Only an envelope that breaks its type cannot be serialized.
  [
    "ox",
    (declaration: ts.Node) =>
      callName(declaration) === "serialize" && declaration.getSourceFile().fileName.includes("/SignatureEnvelope."),
  ],
]);

/** By package: the classes that its generator lists on every method, whether or not they can be thrown there. */
export const BOILERPLATE_CLASSES: ReadonlyMap<string, string> = new Map([
  // Thrown for a missing `required` field, which proto3 does not have.
  ["protobufjs", "ProtocolError"],
]);
