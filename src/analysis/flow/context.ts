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

/** What the flow is told of a program. */
export interface FlowContext {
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
}

/** What a flow looks for. */
export interface Policy {
  /** Plain throws are not followed, so most statements need not be run. */
  readonly onlyChecked?: boolean;
  /** Every body is read. Without this, callers see a function's contract and nothing else. */
  readonly seesBodies?: boolean;
  /** What unknown code may throw is recorded. */
  readonly tracksUnknown?: boolean;
  /** Nothing more is read once unknown code has made the answer "anything". */
  readonly stopsAtUnknown?: boolean;
  /**
   * It looks for failures of this program as it stands, and not for all that code could ever throw: waivers hold, the
   * project's implementations stand behind an interface, and the platform fails only by the catalogue and its promises.
   */
  readonly findsFailures?: boolean;
  /** How many calls a plain throw is followed through. */
  readonly depth?: number;
}
