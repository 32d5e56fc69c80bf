import ts from "typescript";
import { lazy, memo, weakMemo } from "./caching/memo.js";
import { SafeInput } from "./catalogue/safe-input.js";
import { Contracts, type PlannedTags } from "./contracts/contracts.js";
import { Implementations } from "./contracts/implementations.js";
import { PackageEntries } from "./contracts/package-entries.js";
import { ErrorTests } from "./errors/error-tests.js";
import { errorTypesOf } from "./errors/error-types.js";
import { Identities } from "./errors/identities.js";
import { FlowEngine } from "./flow/flow.js";
import type { Flow } from "./flow/frame.js";
import { Summaries } from "./flow/summaries.js";
import { isInFailureBranch } from "./handlers/failure-branches.js";
import { Handlers } from "./handlers/handlers.js";
import { logLevelOf } from "./handlers/loggers.js";
import { ContractNames, NO_FILTER, type NameFilter } from "./prefilter/contract-names.js";
import { LeafMembers } from "./prefilter/leaf-members.js";
import { PromiseNames } from "./prefilter/promise-names.js";
import { relevanceIn, type Relevance } from "./prefilter/relevance.js";
import { ResultHints } from "./prefilter/result-hints.js";
import { Project } from "./program/project.js";
import type { Knowledge } from "./resolve/knowledge.js";
import { Resolver } from "./resolve/resolver.js";
import { Results } from "./results/results.js";
import { Unwraps } from "./results/unwraps.js";
import {
  ALL_FAILURES,
  CHECKED_ERRORS,
  ERRORS_UNDER_CONTRACTS,
  FAILURE_PROOF,
  failuresWithin,
  THROW_PROOF,
  type Policy,
} from "./settings/policies.js";
import type { CatalogueGroup, Settings } from "./settings/settings.js";
import { Store } from "./store/store.js";

/** One round of working out the tags that a project needs. */
interface Round {
  readonly planned?: PlannedTags;
  /** Where to look for errors that come out of calls, and for those thrown on the spot; by default, everywhere. */
  readonly isInFocus?: (node: ts.Node, of: "calls" | "throws") => boolean;
  /** Only a few functions are in focus. */
  readonly isSmall?: boolean;
}

/** Everything that is known of one program under one set of settings. Each part works only when it is asked. */
export class Analysis {
  readonly isInFocus: NonNullable<Round["isInFocus"]>;
  readonly names: NameFilter;
  readonly relevanceIn: (file: ts.SourceFile) => Relevance;
  readonly contracts: Contracts;
  readonly errorTests: ErrorTests;
  readonly safeInput: SafeInput;
  readonly contractFlow: Flow;
  readonly checkedFlow: Flow;
  readonly throwProof: Flow;
  readonly results: Results;
  readonly unwraps: Unwraps;
  readonly handlers: Handlers;
  readonly promises: PromiseNames;
  readonly implementations: Implementations;
  /** The failures that code can have, with plain throws followed through this many calls. */
  readonly failures: (depth: number) => Flow;
  /** Whether code can fail at all: by any throw, or in unknown code. */
  readonly failureProof: () => Flow;
  /** Every failure, however far away, and the unknown code beside them. */
  readonly allFailures: () => Flow;

  constructor(
    readonly project: Project,
    readonly settings: Settings,
    { planned = new Map(), isInFocus = () => true, isSmall = false }: Round = {},
    store?: Store<Summaries>,
  ) {
    this.isInFocus = isInFocus;
    // What no tag bears on is shared between the rounds of a plan.
    const base = planned.size > 0 ? analysisOf(project, settings) : undefined;
    const errorTests = (this.errorTests = base?.errorTests ?? new ErrorTests(project));
    const safeInput = (this.safeInput = base?.safeInput ?? new SafeInput(project));
    const results = (this.results = base?.results ?? new Results(project, settings.results, new ResultHints(project)));
    const unwraps = (this.unwraps = base?.unwraps ?? new Unwraps(project, results));
    const contractsWith = (
      ...groups: CatalogueGroup[]
    ): Pick<Knowledge, "names" | "holders" | "leaves" | "contracts"> => {
      const widened = { ...settings, builtins: [...settings.builtins, ...groups] };
      const entries = new PackageEntries(project, widened);
      const filterFor = (each: Settings): NameFilter =>
        isSmall ? NO_FILTER : new ContractNames(project, each, planned, entries);
      const holders = filterFor({ ...widened, boundary: "exported" });
      // The flows with more groups read every body, so they need no names of functions that only pass errors on.
      const names = settings.boundary === "package" && groups.length === 0 ? filterFor(widened) : holders;
      return {
        names,
        holders,
        leaves: new LeafMembers(project, names),
        contracts: new Contracts(project, widened, planned, holders, entries),
      };
    };
    const { names, holders, leaves, contracts } = contractsWith();
    [this.names, this.contracts] = [names, contracts];
    this.relevanceIn = memo((file: ts.SourceFile) => relevanceIn(project, names, unwraps, file));

    const { unknownCallbacks } = settings;
    const promises = (this.promises = base?.promises ?? new PromiseNames(project));
    const implementations = (this.implementations = base?.implementations ?? new Implementations(project));
    const isLogger = (callee: ts.Expression): boolean => logLevelOf(this, callee) !== undefined;
    const knowledge: Knowledge = {
      project,
      contracts,
      errorTests,
      safeInput,
      unwraps,
      unknownCallbacks,
      names,
      holders,
      leaves,
      promises,
      implementations,
      isLogger,
      givesResult: (call) => ts.isCallExpression(call) && results.ofCall(call) !== undefined,
      isInFailureBranch: (node) => isInFailureBranch(this, node),
      relevanceIn: this.relevanceIn,
    };
    // These fail whether or not callers have to declare it.
    const failing = lazy((): Knowledge => ({
      ...knowledge,
      ...contractsWith("io", "packages"),
      unknownCallbacks: "ignore",
    }));
    const flowUnder = (policy: Policy): Flow => {
      if (policy.view !== "this program")
        return new FlowEngine(new Resolver(knowledge, policy), policy, new Summaries(false));
      // Only these read far beyond the file that is asked about, so only these are worth keeping across edits.
      const key = [keyOf(settings), policy.plainThrows, policy.unknownCode].join();
      const summaries = store?.answersFor(key, () => new Summaries(store.isWatching)) ?? new Summaries(false);
      return new FlowEngine(new Resolver(failing(), policy), policy, summaries);
    };
    this.contractFlow = flowUnder(ERRORS_UNDER_CONTRACTS);
    this.checkedFlow = flowUnder(CHECKED_ERRORS);
    this.throwProof = flowUnder(THROW_PROOF);
    this.failures = memo((depth: number) => flowUnder(failuresWithin(depth)));
    this.failureProof = lazy(() => flowUnder(FAILURE_PROOF));
    this.allFailures = lazy(() => flowUnder(ALL_FAILURES));
    this.handlers = new Handlers(this);
  }
}

/** What a project has from its last program. An edit makes a new program with the same object of options. */
interface History {
  readonly store: Store<Summaries>;
  identities?: Identities;
  /** It has the store, and so loses it when the next program comes. */
  last?: WeakRef<ts.Program>;
}

const historyOf = weakMemo<ts.CompilerOptions, History>(() => ({ store: new Store() }));
const projects = new WeakMap<ts.Program, Project>();
const analysesOf = weakMemo<Project, Map<string, Analysis>>(() => new Map());

const keyOf = weakMemo((settings: Settings) => JSON.stringify(settings));

function nextProject(program: ts.Program): Project {
  const project = new Project(program);
  const history = historyOf(program.getCompilerOptions());
  const last = history.last?.deref();
  if (last) forget(last);
  const edited = history.store.moveTo(project);
  const kept = edited !== undefined && history.store.isWatching ? history.identities : undefined;
  if (edited !== undefined) kept?.moveTo(project.checker, edited);
  const { identities } = errorTypesOf(project, kept);
  history.identities = history.store.isWatching ? identities : undefined;
  history.last = new WeakRef(program);
  return project;
}

export function projectFor(program: ts.Program): Project {
  const project = projects.get(program) ?? nextProject(program);
  projects.set(program, project);
  return project;
}

export function analysisFor(program: ts.Program, settings: Settings): Analysis {
  return analysisOf(projectFor(program), settings);
}

function analysisOf(project: Project, settings: Settings): Analysis {
  const key = keyOf(settings);
  const store =
    projects.get(project.program) === project ? historyOf(project.program.getCompilerOptions()).store : undefined;
  const analysis = analysesOf(project).get(key) ?? new Analysis(project, settings, {}, store);
  analysesOf(project).set(key, analysis);
  return analysis;
}

/** Drops what is known of a program, after a question that was cut short has left it half done. Final summaries stay. */
export function forget(program: ts.Program): void {
  projects.delete(program);
}
