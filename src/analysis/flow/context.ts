import type ts from "typescript";
import type { SafeInput } from "../catalogue/safe-input.js";
import type { Contracts } from "../contracts/contracts.js";
import type { ErrorTests } from "../errors/error-tests.js";
import type { ContractNames } from "../prefilter/contract-names.js";
import type { Relevance } from "../prefilter/relevance.js";
import type { Project } from "../program/project.js";
import type { Unwraps } from "../results/unwraps.js";
import type { Settings } from "../settings/settings.js";

/** What the flow is told of a program. */
export interface FlowContext {
  readonly project: Project;
  readonly contracts: Contracts;
  readonly errorTests: ErrorTests;
  readonly safeInput: SafeInput;
  readonly unwraps: Unwraps;
  readonly unknownCallbacks: Settings["unknownCallbacks"];
  readonly names: ContractNames;
  readonly relevanceIn: (file: ts.SourceFile) => Relevance;
}

/**
 * `contracts`: callers see a function's contract and nothing else. `checked`: the same, but plain throws are not
 * followed, so most statements need not be run. `inference`: every body is read, and unknown code is recorded.
 * `proof`: the same, but nothing more is read once unknown code has made the answer "anything".
 */
export type Mode = "contracts" | "checked" | "inference" | "proof";
