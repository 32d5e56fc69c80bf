// Runs once, before the tests. Every process that they start inherits this environment.
import path from "node:path";
import { removeFolder, temporaryFolder } from "../compat/folders.js";

export default function setup() {
  const cache = temporaryFolder();
  const preload = JSON.stringify(path.join(import.meta.dirname, "compiler-cache.cjs"));
  process.env.NODE_COMPILE_CACHE = cache;
  process.env.NODE_OPTIONS = `${process.env.NODE_OPTIONS ?? ""} --require ${preload}`;
  return () => removeFolder(cache);
}
