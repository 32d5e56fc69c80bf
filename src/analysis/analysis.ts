import type ts from "typescript";
import { memo, weakMemo } from "./caching/memo.js";
import { SafeInput } from "./catalogue/safe-input.js";
import { Contracts, type PlannedTags } from "./contracts/contracts.js";
import { ErrorTests } from "./errors/error-tests.js";
import { FlowEngine } from "./flow/flow.js";
import type { Flow } from "./flow/frame.js";
import { Handlers } from "./handlers/handlers.js";
import { ContractNames } from "./prefilter/contract-names.js";
import { relevanceIn, type Relevance } from "./prefilter/relevance.js";
import { ResultHints } from "./prefilter/result-hints.js";
import { Project } from "./program/project.js";
import { Results } from "./results/results.js";
import { Unwraps } from "./results/unwraps.js";
import type { Settings } from "./settings/settings.js";

/** Everything that is known of one program under one set of settings. Each part works only when it is asked. */
export class Analysis {
  readonly names: ContractNames;
  readonly relevanceIn: (file: ts.SourceFile) => Relevance;
  readonly contracts: Contracts;
  readonly errorTests: ErrorTests;
  readonly safeInput: SafeInput;
  readonly flow: Flow;
  readonly checkedFlow: Flow;
  readonly inference: Flow;
  readonly proof: Flow;
  readonly results: Results;
  readonly unwraps: Unwraps;
  readonly handlers: Handlers;

  constructor(
    readonly project: Project,
    readonly settings: Settings,
    planned: PlannedTags = new Map(),
    /** Where to look for errors that come out of calls, and for those thrown on the spot; by default, everywhere. */
    readonly isInFocus: (node: ts.Node, of: "calls" | "throws") => boolean = () => true,
  ) {
    // What no tag bears on is shared between the rounds of a plan.
    const base = planned.size > 0 ? analysisOf(project, settings) : undefined;
    const errorTests = (this.errorTests = base?.errorTests ?? new ErrorTests(project));
    const safeInput = (this.safeInput = base?.safeInput ?? new SafeInput(project));
    const results = (this.results = base?.results ?? new Results(project, settings.results, new ResultHints(project)));
    const unwraps = (this.unwraps = base?.unwraps ?? new Unwraps(project, results));
    const names = (this.names = new ContractNames(project, settings, planned));
    const contracts = (this.contracts = new Contracts(project, settings, planned, names));
    this.relevanceIn = memo((file: ts.SourceFile) => relevanceIn(project, names, unwraps, file));

    const { unknownCallbacks } = settings;
    const context = {
      project,
      contracts,
      errorTests,
      safeInput,
      unwraps,
      unknownCallbacks,
      names,
      relevanceIn: this.relevanceIn,
    };
    this.flow = new FlowEngine(context, "contracts");
    this.checkedFlow = new FlowEngine(context, "checked");
    this.inference = new FlowEngine(context, "inference");
    this.proof = new FlowEngine(context, "proof");
    this.handlers = new Handlers(this);
  }
}

// An edit makes a new program, so no answer goes stale, and the old answers are freed with the old program.
const projects = new WeakMap<ts.Program, Project>();
const analysesOf = weakMemo<Project, Map<string, Analysis>>(() => new Map());

const keyOf = weakMemo((settings: Settings) => JSON.stringify(settings));

export function projectFor(program: ts.Program): Project {
  const project = projects.get(program) ?? new Project(program);
  projects.set(program, project);
  return project;
}

export function analysisFor(program: ts.Program, settings: Settings): Analysis {
  return analysisOf(projectFor(program), settings);
}

function analysisOf(project: Project, settings: Settings): Analysis {
  const key = keyOf(settings);
  const analysis = analysesOf(project).get(key) ?? new Analysis(project, settings);
  analysesOf(project).set(key, analysis);
  return analysis;
}

/** Drops what is known of a program, after a question that was cut short has left it half done. */
export function forget(program: ts.Program): void {
  projects.delete(program);
}
