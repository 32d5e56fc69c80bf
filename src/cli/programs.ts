import ts from "typescript";
import { isStackOverflow } from "../analysis/stack-overflow.js";
import { progress, relative } from "./terminal.js";
import type { TsProject } from "./ts-projects.js";

function depthOf(file: ts.SourceFile): number {
  let depth = 0;
  for (let level: ts.Node[] = [file]; level.length > 0; depth++) {
    const below: ts.Node[] = [];
    for (const node of level) node.forEachChild((child) => void below.push(child));
    level = below;
  }
  return depth;
}

/** Builds programs from the files as they have been edited so far. */
export class Programs {
  readonly edited = new Map<string, string>();
  /** Files that are too deep for the compiler itself. It is given them empty, so that the rest can be read. */
  readonly unreadable = new Set<string>();
  private readonly parsed = new Map<string, ts.SourceFile | undefined>();

  of(project: TsProject): ts.Program {
    progress(`Loading ${relative(project.folder) || "the project"}`);
    for (;;) {
      const program = this.create(project);
      try {
        program.getTypeChecker();
        return program;
      } catch (error) {
        if (!isStackOverflow(error)) throw error;
        const files = program.getSourceFiles().map((file) => ({ name: file.fileName, depth: depthOf(file) }));
        const { name } = files.reduce((a, b) => (b.depth > a.depth ? b : a));
        if (this.unreadable.has(name)) throw error;
        this.unreadable.add(name);
      }
    }
  }

  private create({ config: { options, fileNames, projectReferences } }: TsProject): ts.Program {
    const host = ts.createCompilerHost(options);
    const read = host.getSourceFile.bind(host);
    const readOnce: typeof read = (fileName, version) => {
      if (!fileName.includes("/node_modules/")) return read(fileName, version);
      const key = `${fileName} ${JSON.stringify(version)}`;
      if (!this.parsed.has(key)) this.parsed.set(key, read(fileName, version));
      return this.parsed.get(key);
    };
    host.jsDocParsingMode = ts.JSDocParsingMode.ParseForTypeInfo;
    host.readFile = (fileName) => this.edited.get(fileName) ?? ts.sys.readFile(fileName);
    host.getSourceFile = (fileName, version) => {
      try {
        if (!this.unreadable.has(fileName)) return readOnce(fileName, version);
      } catch (error) {
        if (!isStackOverflow(error)) throw error;
        this.unreadable.add(fileName);
      }
      return ts.createSourceFile(fileName, "", version);
    };
    // As in an editor, a referenced project is read from its source, so it need not be built.
    const fromSource = { ...host, useSourceOfProjectReferenceRedirect: () => true };
    return ts.createProgram({ rootNames: fileNames, options, projectReferences, host: fromSource });
  }
}
