import type ts from "typescript";
import { MemberIndex } from "./member-index.js";
import { createOrigins, type Origin } from "./origins.js";
import { Symbols } from "./symbols.js";

/** What is known of one program, whatever the settings. */
export class Project {
  readonly checker: ts.TypeChecker;
  readonly members: MemberIndex;
  readonly symbols: Symbols;

  /** Runs before each body is read. It may throw to cut a question short, after which the project has to be forgotten. */
  onStep?: () => void;
  private readonly origins: (file: ts.SourceFile) => Origin;

  constructor(readonly program: ts.Program) {
    this.checker = program.getTypeChecker();
    this.origins = createOrigins(program);
    this.members = new MemberIndex(program, this.origins);
    this.symbols = new Symbols(this.checker, this.members);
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
