import path from "node:path";

export const isInside = (folder: string, file: string): boolean =>
  !/^\.\.(?:$|[\\/])/.test(path.relative(folder, file)) && !path.isAbsolute(path.relative(folder, file));

/** An absolute name as the compiler spells it. */
export const compilerName = (fileName: string): string => path.resolve(fileName).replaceAll(path.sep, "/");
