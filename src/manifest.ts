import { createRequire } from "node:module";

const manifest: Record<"name" | "version", string> = createRequire(import.meta.url)("../package.json");

export const { name: PACKAGE_NAME, version: VERSION } = manifest;
/** The pages ship in the package, so a link always matches the installed version. */
export const pageOfRule = (name: string): string => new URL(`../docs/rules/${name}.md`, import.meta.url).href;

export const NAMESPACE = "checked-errors";
