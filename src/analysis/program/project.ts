import type ts from "typescript";
import { NameGraph } from "../contracts/name-graph.js";
import { NameLookup } from "../contracts/name-lookup.js";
import { Tags } from "../contracts/tags.js";
import { ErrorTypes } from "../errors/error-types.js";
import { lazy } from "../memo.js";
import { MemberIndex } from "./member-index.js";
import { createOrigins, type Origin } from "./origins.js";
import { Symbols } from "./symbols.js";

/** What is known of one program, whatever the settings. */
export class Project {
  readonly checker: ts.TypeChecker;
  readonly members = new MemberIndex(this);
  readonly symbols: Symbols;
  readonly errors: ErrorTypes;
  readonly lookup: NameLookup;
  readonly tags: Tags;
  readonly nameGraph = lazy(() => new NameGraph(this));
  private readonly origins: (file: ts.SourceFile) => Origin;

  constructor(readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
    this.origins = createOrigins(program);
    this.symbols = new Symbols(this.checker, this.members);
    this.errors = new ErrorTypes(this);
    this.lookup = new NameLookup(this);
    this.tags = new Tags(this);
  }

  originOf(node: ts.Node): Origin {
    return this.origins(node.getSourceFile());
  }

  /** The user's source files. */
  ownFiles(): ts.SourceFile[] {
    return this.program.getSourceFiles().filter((file) => this.owns(file) && !file.fileName.endsWith(".json"));
  }

  owns(node: ts.Node): boolean {
    return this.originOf(node).kind === "own";
  }
}
