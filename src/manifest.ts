import { createRequire } from "node:module";

const manifest: Record<"name" | "version", string> = createRequire(import.meta.url)("../package.json");

export const { name: PACKAGE_NAME, version: VERSION } = manifest;
export const NAMESPACE = "checked-errors";
