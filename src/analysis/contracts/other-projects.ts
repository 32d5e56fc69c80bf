import ts from "typescript";

/** The files of a `tsconfig.json`, and its options. */
export interface Sources {
  readonly fileNames: readonly string[];
  readonly options: ts.CompilerOptions;
}

/** What each `tsconfig*.json` of a folder takes in. A file is often linted in a program of only one of them. */
export function projectsIn(folder: string): Sources[] {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic: () => undefined };
  return ts.sys
    .readDirectory(folder, [".json"], undefined, ["tsconfig*.json"], 1)
    .flatMap((name) => ts.getParsedCommandLineOfConfigFile(name, undefined, host) ?? []);
}
