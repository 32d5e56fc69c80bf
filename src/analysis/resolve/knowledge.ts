import type ts from "typescript";
import type { SafeInput } from "../catalogue/safe-input.js";
import type { Contracts } from "../contracts/contracts.js";
import type { Implementations } from "../contracts/implementations.js";
import type { ErrorTests } from "../errors/error-tests.js";
import type { NameFilter } from "../prefilter/contract-names.js";
import type { LeafMembers } from "../prefilter/leaf-members.js";
import type { PromiseNames } from "../prefilter/promise-names.js";
import type { Relevance } from "../prefilter/relevance.js";
import type { Project } from "../program/project.js";
import type { Unwraps } from "../results/unwraps.js";
import type { Settings } from "../settings/settings.js";
import type { Call } from "../syntax/expressions.js";

/** What a resolver draws on. */
export interface Knowledge {
  readonly project: Project;
  readonly contracts: Contracts;
  readonly errorTests: ErrorTests;
  readonly safeInput: SafeInput;
  readonly unwraps: Unwraps;
  readonly unknownCallbacks: Settings["unknownCallbacks"];
  /** The names through which a checked error can come. */
  readonly names: NameFilter;
  /** Those of them that can have a contract, or hold a function that has one. */
  readonly holders: NameFilter;
  readonly relevanceIn: (file: ts.SourceFile) => Relevance;
  readonly leaves: LeafMembers;
  readonly promises: PromiseNames;
  readonly implementations: Implementations;
  readonly isLogger: (callee: ts.Expression) => boolean;
  readonly givesResult: (call: Call) => boolean;
  /** Whether code runs only once a Result has failed. */
  readonly isInFailureBranch: (node: ts.Node) => boolean;
}
