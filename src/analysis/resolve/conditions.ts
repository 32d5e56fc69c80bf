import ts from "typescript";
import { memo, weakMemo } from "../caching/memo.js";
import { MOST_STEPS_INTO_ARGUMENT } from "../limits/limits.js";
import { isPlatform } from "../program/origins.js";
import { Project } from "../program/project.js";
import { literalOf } from "../program/types.js";
import {
  argumentsOf,
  bare,
  callOf,
  isAccess,
  isAssignment,
  isCall,
  isNegation,
  isNullish,
  isUndefined,
  lastName,
  pathOf,
  type Call,
} from "../syntax/expressions.js";
import { fateOf, isOnlyLookedAt } from "../syntax/fate.js";
import { argumentFor, enclosingUnit, initializerOf, isLocal } from "../syntax/functions.js";
import { loopAround } from "../syntax/loops.js";
import { canFollow } from "../syntax/paths.js";
import { contains, declaredName, findAll } from "../syntax/tree.js";
import { clausesAround, clausesOf, type Question, type ValueTest, type WrittenClause } from "../syntax/value-tests.js";
import { writeAt } from "../syntax/writes.js";
import type { Atom, Clause, Guarded, Query, Step } from "./atoms.js";
import { keyOfQuery } from "./atoms.js";
import { isLazyInitialisation } from "./lazy-initialisation.js";
import { answerOfConstant, PossibleValues } from "./possible-values.js";

/** A test of what lies `steps` into an expression. With no expression, the value is missing. */
interface Inquiry extends Omit<Atom, "parameter"> {
  readonly subject: ts.Expression | undefined;
}

/** `assumed false`: by the convention that an `any` is not taken to fail a test of its presence or type. */
export type Verdict = readonly Clause[] | "false" | "assumed false";

const ALWAYS: Verdict = [];

function failsPrecondition({ query, outcome }: Inquiry): boolean {
  const asksAbsence =
    query.asks === "nullish" ||
    (query.asks === "equal" && (query.value ?? null) === null) ||
    (query.asks === "typeof" && query.value === "undefined");
  return asksAbsence ? outcome : !outcome && ["truthy", "typeof", "array", "instance"].includes(query.asks);
}

/** What a test that has come out one way says of another test of the same value. */
function implied(known: Pick<Atom, "query" | "outcome">, query: Query): boolean | undefined {
  if (keyOfQuery(known.query) === keyOfQuery(query)) return known.outcome;
  if (known.query.asks === "equal" && known.outcome) return answerOfConstant(query, known.query.value);
  const absent = [null, undefined].map((value) => answerOfConstant(known.query, value));
  const isPresent = absent.every((answer) => answer === !known.outcome);
  if (isPresent && (query.asks === "nullish" || (query.asks === "equal" && (query.value ?? null) === null)))
    return false;
  return undefined;
}

/** The conditions on parameters under which code runs, and what becomes of them at a call. */
export class Conditions {
  private readonly values: PossibleValues;

  constructor(private readonly project: Project) {
    this.values = new PossibleValues(project);
  }

  /** What has to be true of parameters for `node` to run. */
  readonly around = memo((node: ts.Node): readonly Clause[] =>
    clausesAround(node, enclosingUnit(node)).flatMap((written): Clause[] => {
      const atoms = written.map((readings) => readings.map((each) => this.atomOf(each)).find(Boolean));
      return atoms.every((atom) => atom !== undefined) ? [atoms] : [];
    }),
  );

  /** Whether code is a synchronous lazy initialisation, which counts as start-up. */
  readonly isStartUp = memo((node: ts.Node): boolean => isLazyInitialisation(this.project.symbols, node));

  /** What a condition of `callee` comes to at a call of it. Without the call, nothing is known of its arguments. */
  atCall({ clauses }: Guarded, callee: ts.Node, call: Call | undefined): Verdict {
    return allOf(
      clauses.map((clause) =>
        anyOf(
          clause.map((atom) =>
            atom.parameter.parent !== callee ? [[atom]] : call ? this.verdictsAt(call)(atom) : ALWAYS,
          ),
        ),
      ),
    );
  }

  /** The condition under which the value of an expression is an instance of a class, or a given key. */
  holding(subject: ts.Expression, query: Query): Verdict {
    return this.decide({ subject, steps: [], query, outcome: true }, subject);
  }

  private readonly verdictsAt = memo((call: Call) =>
    weakMemo(({ parameter, ...rest }: Atom): Verdict => {
      const isPlain = !parameter.dotDotDotToken && !argumentsOf(call).some(ts.isSpreadElement);
      return isPlain ? this.decide({ ...rest, subject: argumentFor(parameter, call) }, call) : ALWAYS;
    }),
  );

  private decide(asked: Inquiry, at: ts.Node): Verdict {
    const inquiry = this.insideLiterals(asked);
    const { subject, steps, query, outcome } = inquiry;
    const isCompound = subject && (isNegation(subject) || (ts.isBinaryExpression(subject) && !isAssignment(subject)));
    if (isCompound && query.asks === "truthy" && steps.every((step) => typeof step !== "string"))
      return steps.length > 0
        ? ALWAYS
        : allOf(clausesOf({ condition: subject, outcome }).map((clause) => this.decideClause(clause, at)));
    const known = this.knownAt(at, inquiry);
    if (known !== undefined) return known === outcome ? ALWAYS : "false";
    const values = this.values.of(subject, steps);
    const open = values.filter((value) => this.values.answer(query, value) !== !outcome);
    if (open.length === 0 && values.length > 0) return "false";
    if (open.length > 0 && open.every(({ kind }) => kind === "any") && failsPrecondition(inquiry))
      return "assumed false";
    const root = subject && this.rootOf(subject, steps);
    return root ? [[{ ...root, query, outcome }]] : ALWAYS;
  }

  private decideClause(clause: WrittenClause, at: ts.Node): Verdict {
    const decide = ({ subject, question, outcome }: ValueTest): Verdict[] => {
      const query = this.queryOf(question);
      return query ? [this.decide({ subject, steps: [], query, outcome }, at)] : [];
    };
    return anyOf(clause.map((readings) => allOf(readings.flatMap(decide))));
  }

  /** The same inquiry, of the very expression that an object literal has for a member. */
  private insideLiterals(inquiry: Inquiry): Inquiry {
    const { symbols } = this.project;
    const [step, ...steps] = inquiry.steps;
    const written = inquiry.subject && bare(inquiry.subject);
    const subject = written && !isUndefined(written) ? written : undefined;
    if (step === undefined) return { ...inquiry, subject };
    if (!subject)
      return this.insideLiterals({ ...inquiry, subject: typeof step === "string" ? undefined : step, steps });
    // Any other use of a constant could change what is in it.
    const variable = symbols.variableOf(subject);
    const isAlone =
      variable && isLocal(variable) && symbols.referencesTo(variable).length === 1 && !loopAround(subject);
    const literal = isAlone ? symbols.throughConstants(subject) : subject;
    if (!ts.isObjectLiteralExpression(literal)) return { ...inquiry, subject };
    if (typeof step !== "string") return this.insideLiterals({ ...inquiry, subject, steps });
    const member = literal.properties.findLast((each) => (declaredName(each) ?? step) === step);
    const value = member && declaredName(member) === step ? initializerOf(member) : undefined;
    return member && !value ? { ...inquiry, subject } : this.insideLiterals({ ...inquiry, subject: value, steps });
  }

  /** What the tests around a call have shown of its argument. */
  private knownAt(at: ts.Node, { subject, steps, query }: Inquiry): boolean | undefined {
    const { symbols } = this.project;
    const path = subject && pathOf(subject);
    if (!subject || path === undefined || steps.some((step) => typeof step !== "string")) return undefined;
    const variable = steps.length === 0 ? symbols.variableOf(subject) : undefined;
    const isFixed = variable !== undefined && symbols.isFixed(variable);
    const wanted = [path, ...steps.filter((step) => typeof step === "string")].join(".");
    const isUnchanged = (tested: ts.Expression): boolean =>
      isFixed ? symbols.variableOf(tested) === variable : !variable && staysAsItIs(tested, subject);
    for (const [only, other] of clausesAround(at, isFixed ? undefined : enclosingUnit(at))) {
      const test = other
        ? undefined
        : only?.find((each) => pathOf(each.subject) === wanted && isUnchanged(each.subject));
      const known = test && this.queryOf(test.question);
      const answer = known && implied({ query: known, outcome: test.outcome }, query);
      if (answer !== undefined) return answer;
    }
    return undefined;
  }

  private atomOf({ subject, question, outcome }: ValueTest): Atom | undefined {
    const root = this.rootOf(subject, []);
    const query = root && this.queryOf(question);
    return query && { ...root, query, outcome };
  }

  private queryOf({ asks, against }: Question): Query | undefined {
    const { symbols, checker } = this.project;
    if (!against) return { asks };
    if (asks === "instance") {
      const value = symbols.declarationOf(against);
      const isClass = value && (ts.isClassDeclaration(value) || isPlatform(this.project.originOf(value)));
      return isClass && !definesInstanceTest(value) ? { asks, value } : undefined;
    }
    const node = symbols.throughConstants(against);
    if (isNullish(node)) return asks === "equal" ? { asks, value: isUndefined(node) ? undefined : null } : undefined;
    const isConstant =
      node.kind <= ts.SyntaxKind.LastKeyword
        ? !ts.isIdentifier(node)
        : ts.isPrefixUnaryExpression(node) || (isAccess(node) && !this.rootOf(node, []));
    const value = isConstant ? literalOf(checker, checker.getTypeAtLocation(node)) : undefined;
    if (asks === "equal") return value === undefined ? undefined : { asks, value };
    if (asks === "typeof") return typeof value === "string" ? { asks, value } : undefined;
    return typeof value === "number" ? { asks, value } : undefined;
  }

  /** The parameter that an expression is a part of, where that part is still as the caller gave it. */
  private rootOf(expression: ts.Expression, steps: readonly Step[]): Pick<Atom, "parameter" | "steps"> | undefined {
    const node = bare(expression);
    if (steps.length > MOST_STEPS_INTO_ARGUMENT) return undefined;
    if (isAccess(node)) {
      const name = lastName(node);
      return name === undefined ? undefined : this.rootOf(node.expression, [name, ...steps]);
    }
    const { symbols } = this.project;
    const variable = symbols.variableOf(node);
    if (!variable || !isLocal(variable) || variable.end > node.pos || !symbols.isFixed(variable)) return undefined;
    const readsMember = steps.some((step) => typeof step === "string");
    const repeats = (): boolean => ts.findAncestor(node, (at) => ts.isIterationStatement(at, false)) !== undefined;
    const mayChange = (use: ts.Node): boolean =>
      use !== node &&
      !isOnlyRead(use) &&
      (use.pos < node.pos || enclosingUnit(use) !== enclosingUnit(node) || repeats());
    const isOwn = enclosingUnit(variable) === enclosingUnit(node);
    if (readsMember && (!isOwn || symbols.referencesTo(variable).some(mayChange))) return undefined;
    return this.rootOfVariable(variable, steps);
  }

  private rootOfVariable(variable: ts.Node, steps: readonly Step[]): Pick<Atom, "parameter" | "steps"> | undefined {
    if (ts.isVariableDeclaration(variable)) return variable.initializer && this.rootOf(variable.initializer, steps);
    if ((!ts.isParameter(variable) && !ts.isBindingElement(variable)) || variable.dotDotDotToken) return undefined;
    const all = variable.initializer ? [variable.initializer, ...steps] : steps;
    if (ts.isParameter(variable)) return { parameter: variable, steps: all };
    const key = variable.propertyName ?? variable.name;
    return ts.isObjectBindingPattern(variable.parent) && ts.isIdentifier(key)
      ? this.rootOfVariable(variable.parent.parent, [key.text, ...all])
      : undefined;
  }
}

function allOf(verdicts: readonly Verdict[]): Verdict {
  if (verdicts.includes("false")) return "false";
  return verdicts.includes("assumed false")
    ? "assumed false"
    : verdicts.flatMap((each) => (typeof each === "string" ? [] : each));
}

function anyOf(verdicts: readonly Verdict[]): Verdict {
  const open = verdicts.filter((each) => typeof each !== "string");
  if (open.length === 0) return verdicts.includes("assumed false") ? "assumed false" : "false";
  // Of each alternative one clause is enough to follow from it.
  return open.length === 1
    ? (open[0] ?? ALWAYS)
    : open.some(({ length }) => length === 0)
      ? ALWAYS
      : [open.flatMap(([first = []]) => first)];
}

/** Whether a use of an object leaves its members as they are. */
function isOnlyRead(use: ts.Node): boolean {
  const fate = fateOf(use);
  if (fate.kind === "member")
    return (
      !writeAt(fate.by) &&
      !callOf(fate.by) &&
      !ts.isDeleteExpression(fate.by.parent) &&
      (!isAccess(fate.by.parent) || isOnlyRead(fate.by))
    );
  return (
    isOnlyLookedAt(use) || fate.kind === "spread" || (fate.kind === "stored" && ts.isObjectBindingPattern(fate.target))
  );
}

/** Whether nothing runs between the test of a member and its use that could change it. */
function staysAsItIs(tested: ts.Expression, use: ts.Expression): boolean {
  const isBetween = (node: ts.Node): boolean => node.pos >= tested.end && node.end <= use.pos && canFollow(node, use);
  const acts = (node: ts.Node): node is ts.Node => isCall(node) || ts.isAwaitExpression(node) || isAssignment(node);
  const shared = ts.findAncestor(use, (at) => contains(at, tested));
  return !!shared && !findAll(shared, acts).some(isBetween) && loopAround(use) === loopAround(tested);
}

const definesInstanceTest = (node: ts.Node): boolean =>
  ts.isClassLike(node) && node.members.some((each) => declaredName(each) === "[Symbol.hasInstance]");
