// Follows each signal of a program outwards from where it is thrown, so code that throws none costs nothing.
import ts from "typescript";
import type { Analysis } from "../analysis.js";
import { uniqueBy, weakMemo } from "../caching/memo.js";
import { SIGNAL_NAMES, SIGNAL_PACKAGES, signalAt, throwsAtOnce, type Signal } from "../catalogue/signals.js";
import { implementedBy } from "../contracts/inheritance.js";
import type { Handler } from "../handlers/handler.js";
import type { HandlerTrace } from "../handlers/handlers.js";
import { logLevelOf } from "../handlers/loggers.js";
import { takesSignal } from "../handlers/signal-handlers.js";
import { packagesOf } from "../program/installed-packages.js";
import { usesByName, usesInProject } from "../program/uses.js";
import { argumentsOf, callOf, isCall, isNullish, isPromiseMethod, lastName, type Call } from "../syntax/expressions.js";
import { fateOf } from "../syntax/fate.js";
import {
  enclosingUnit,
  isAsync,
  isFunctionNode,
  isGenerator,
  parametersOf,
  type FunctionNode,
} from "../syntax/functions.js";
import { iterates } from "../syntax/list-methods.js";
import { contains, idOf } from "../syntax/tree.js";
import { isWrittenTo } from "../syntax/writes.js";

export interface CaughtSignal {
  /** The call at which the signal comes into the function that has the handler, or that hands a callback to it. */
  readonly site: ts.Node;
  /** The call of the framework's function. */
  readonly start: Call;
  readonly signal: Signal;
  /** The catch clause or the rejection callback. */
  readonly handler: ts.Node;
}

/** A signal on its way. */
interface Flight extends Omit<CaughtSignal, "handler"> {
  /** While it is inside a function of the project that was given a callback: that call, and the function. */
  readonly visit?: { readonly call: Call; readonly helper: FunctionNode; readonly outer: Flight["visit"] };
}

/** The behaviours by which the promise of a call rejects as that of an argument does. */
const ADOPTS = new Set(["all", "resolve", "identity", "push"]);

class SignalSearch {
  readonly caught: CaughtSignal[] = [];
  private readonly seen = new Set<string>();
  private readonly steps: (() => void)[] = [];

  constructor(private readonly analysis: Analysis) {
    const { project } = analysis;
    const files = packagesOf(project).named(SIGNAL_PACKAGES).length > 0 ? project.ownFiles() : [];
    const uses = files.flatMap((file) => [...SIGNAL_NAMES].flatMap((name) => usesByName(file, name)));
    for (const start of uses.flatMap((use) => callOf(use) ?? [])) {
      const signal = signalAt(project, start);
      if (!signal) continue;
      const isThrown = (node: ts.Node): boolean => fateOf(node).kind === "thrown";
      for (const site of throwsAtOnce(signal, start) ? [start] : this.holdersOf(start).filter(isThrown))
        this.thrownAt(site, { site, start, signal });
    }
    for (const step of this.steps) step();
  }

  /** An expression, or the uses of the variable that it is put in. */
  private holdersOf(node: ts.Node): readonly ts.Node[] {
    const { kind, by } = fateOf(node, { lists: true });
    return kind === "stored" && ts.isVariableDeclaration(by) ? this.analysis.project.symbols.referencesTo(by) : [node];
  }

  private once(way: string, node: ts.Node, { signal, visit }: Flight, step: () => void): void {
    const key = [way, idOf(node), idOf(signal), visit && idOf(visit.call)].join();
    if (!this.seen.has(key)) this.steps.push(step);
    this.seen.add(key);
  }

  private isTakenBy(trace: HandlerTrace | undefined, flight: Flight): boolean {
    const isTaken = trace !== undefined && takesSignal(this.analysis, flight.signal, trace);
    if (isTaken) this.caught.push({ ...flight, handler: trace.handler.node });
    return isTaken;
  }

  private traceWhere(file: ts.SourceFile, test: (handler: Handler) => boolean): HandlerTrace | undefined {
    const { handlers } = this.analysis;
    return [...handlers.tracesIn(file), ...handlers.importedTracesIn(file)].find(({ handler }) => test(handler));
  }

  private thrownAt(node: ts.Node, flight: Flight): void {
    const unit = enclosingUnit(node);
    for (let at = node; at !== unit && contains(unit, at); at = at.parent) {
      const clause = ts.isTryStatement(at.parent) && at.parent.tryBlock === at ? at.parent.catchClause : undefined;
      if (
        clause &&
        this.isTakenBy(
          this.traceWhere(clause.getSourceFile(), (each) => each.node === clause),
          flight,
        )
      )
        return;
    }
    if (!isGenerator(unit)) this.leaves(unit, isAsync(unit), flight);
  }

  private rejects(promise: ts.Node, flight: Flight): void {
    this.once("rejects", promise, flight, () => {
      const fate = fateOf(promise, { lists: true });
      const link = fate.kind === "member" && isPromiseMethod(lastName(fate.by)) ? callOf(fate.by) : undefined;
      if (fate.kind === "awaited") this.thrownAt(fate.by, flight);
      else if (fate.kind === "returned") this.leaves(enclosingUnit(promise), true, flight);
      else if (fate.kind === "stored") for (const use of this.holdersOf(promise)) this.rejects(use, flight);
      else if (fate.kind === "passed" && ADOPTS.has(this.behaviourAt(fate.by))) this.rejects(fate.by, flight);
      else if (link) this.passes(link, flight);
    });
  }

  /** Takes a rejection through `then`, `catch` or `finally`. Past a callback that cannot be read, it is out of sight. */
  private passes(link: Call, flight: Flight): void {
    const method = lastName(link.expression);
    const callback = method === "finally" ? undefined : argumentsOf(link)[Number(method === "then")];
    const trace = this.traceWhere(link.getSourceFile(), (each) => each.kind === "rejection" && each.site === link);
    if (trace || !callback || isNullish(callback)) {
      if (!this.isTakenBy(trace, flight)) this.rejects(link, flight);
    } else if (logLevelOf(this.analysis, callback)) this.caught.push({ ...flight, handler: callback });
  }

  private behaviourAt(call: Call): string {
    return this.analysis.contracts.callees.behaviourAt(call) ?? "";
  }

  private comesOutOf(call: ts.Node, isPromised: boolean, flight: Flight): void {
    if (isPromised) this.rejects(call, flight);
    else this.once("throws", call, flight, () => this.thrownAt(call, flight));
  }

  private leaves(unit: ts.Node, isPromised: boolean, flight: Flight): void {
    const { project } = this.analysis;
    const { visit } = flight;
    if (visit?.helper === unit) this.comesOutOf(visit.call, isPromised, { ...flight, visit: visit.outer });
    else if (ts.isAccessor(unit))
      for (const site of usesInProject(project, unit).filter((use) => isWrittenTo(use) === ts.isSetAccessor(unit)))
        this.comesOutOf(site, false, { ...flight, site });
    else if (ts.isConstructorDeclaration(unit)) this.heldBy(unit.parent, false, flight);
    else if (!ts.isSourceFile(unit)) {
      // A call of a member of an interface or base class may be one of this.
      const bases = ts.isMethodDeclaration(unit) ? implementedBy(project, unit) : [];
      for (const each of [unit, ...bases]) this.heldBy(each, isPromised, flight);
    }
  }

  /** Follows a function out of which the signal comes, to where it is called. */
  private heldBy(node: ts.Node, isPromised: boolean, flight: Flight): void {
    this.once(`held ${isPromised}`, node, flight, () => {
      const { visit } = flight;
      const fate = ts.isExpression(node) ? fateOf(node) : undefined;
      if (fate?.kind === "called" && isCall(fate.by))
        this.comesOutOf(fate.by, isPromised, visit ? flight : { ...flight, site: fate.by });
      else if (fate?.kind === "passed")
        this.givenTo(fate.by, fate.index, isPromised, {
          ...flight,
          site: visit || isFunctionNode(node) ? flight.site : node,
        });
      // A helper gives a wrapper around the callback.
      else if (fate?.kind === "returned" && visit?.helper === enclosingUnit(node))
        this.heldBy(visit.call, isPromised, { ...flight, visit: visit.outer });
      else {
        const holder = fate?.kind === "property" ? fate.member : (fate?.by ?? node);
        if (!fate || /^(?:stored|property|handed)$/.test(fate.kind))
          for (const use of usesInProject(this.analysis.project, holder)) this.heldBy(use, isPromised, flight);
      }
    });
  }

  private givenTo(call: Call, index: number, isPromised: boolean, flight: Flight): void {
    const { symbols } = this.analysis.project;
    const helper = symbols.functionOf(call.expression);
    const parameter = helper && parametersOf(helper)[index];
    const behaviour = helper ? "" : this.behaviourAt(call);
    if (helper && parameter) {
      const visit = { call, helper, outer: flight.visit };
      for (const use of symbols.referencesTo(parameter)) this.heldBy(use, isPromised, { ...flight, visit });
    } else if (behaviour === "identity") this.heldBy(call, isPromised, flight);
    else if (/^(?:then|catch|finally|attempt)$/.test(behaviour)) this.rejects(call, flight);
    else if (behaviour === "call" || iterates(lastName(call.expression))) this.comesOutOf(call, isPromised, flight);
  }
}

const caughtInProject = weakMemo((analysis: Analysis) => new SignalSearch(analysis).caught);

/** The calls of a file out of which comes a signal that a handler then takes. */
export function caughtSignalsIn(analysis: Analysis, file: ts.SourceFile): CaughtSignal[] {
  const here = caughtInProject(analysis).filter(({ site }) => site.getSourceFile() === file);
  return uniqueBy(here.toReversed(), ({ site }) => site);
}
