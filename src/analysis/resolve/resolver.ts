import type { Policy } from "../settings/policies.js";
import { Conditions } from "./conditions.js";
import { Errors } from "./errors.js";
import { Filter } from "./filter.js";
import { Functions } from "./functions.js";
import type { Knowledge } from "./knowledge.js";
import { Members } from "./members.js";
import { Names } from "./names.js";
import { Types } from "./types.js";

/**
 * The flow's one door to the checker and to all else that is known of a program. Its answers are nodes, error types and
 * plain data: no type or symbol gets out.
 */
export class Resolver {
  readonly names: Names;
  readonly types: Types;
  readonly functions: Functions;
  readonly members: Members;
  readonly errors: Errors;
  readonly conditions: Conditions;
  readonly filter: Filter;
  readonly unknownCallbacks: Knowledge["unknownCallbacks"];

  constructor(
    private readonly knowledge: Knowledge,
    policy: Policy,
  ) {
    this.names = new Names(knowledge.project);
    this.types = new Types(knowledge.project);
    this.functions = new Functions(knowledge, policy);
    this.members = new Members(knowledge);
    this.errors = new Errors(knowledge, policy);
    this.conditions = new Conditions(knowledge.project);
    this.filter = new Filter(knowledge, policy);
    this.unknownCallbacks = knowledge.unknownCallbacks;
  }

  /** To be called before each body is read. It may throw to cut a question short. */
  checkpoint(): void {
    this.knowledge.project.onStep?.();
  }
}
