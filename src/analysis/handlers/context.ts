import type { ErrorTests } from "../errors/error-tests.js";
import type { Flow } from "../flow/frame.js";
import type { Project } from "../program/project.js";
import type { Results } from "../results/results.js";

/** What the model of handlers is built on. */
export interface HandlerContext {
  readonly project: Project;
  readonly settings: { readonly loggers: readonly string[] };
  readonly errorTests: ErrorTests;
  readonly results: Results;
  readonly contractFlow: Flow;
}

export type ResultContext = Pick<HandlerContext, "project" | "results">;
export type LoggerContext = Pick<HandlerContext, "project" | "settings">;
export type TestContext = Pick<HandlerContext, "project" | "errorTests">;
