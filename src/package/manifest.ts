import manifest from "../../package.json" with { type: "json" };

export const { name: PACKAGE_NAME, version: VERSION } = manifest;

// The addresses are relative to `dist`, which this file is bundled into.

/** The pages ship in the package, so a link always matches the installed version. */
export const pageOfRule = (name: string): string => new URL(`../docs/rules/${name}.md`, import.meta.url).href;

export const NAMESPACE = "checked-errors";

export const ESLINT_PROCESS = new URL("./cli/eslint-process.js", import.meta.url);
