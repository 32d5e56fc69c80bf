import { createRequire } from "node:module";
import { PACKAGE_NAME } from "./manifest.js";

/**
 * Throws, saying what to install, unless `typescript` has the compiler API. TypeScript 7 exports only its version.
 * The bundle calls this before it reads anything from the compiler.
 */
export function checkCompiler(): void {
  const compiler: unknown = createRequire(import.meta.url)("typescript");
  if (typeof compiler !== "object" || compiler === null || "SyntaxKind" in compiler) return;
  const version = "version" in compiler ? String(compiler.version) : "7";
  throw new Error(
    `${PACKAGE_NAME} needs the compiler API of TypeScript 5.4 to 6.0, and the "typescript" package here is ${version}, which does not have it. Install both, so that tsc stays at version 7: npm install --save-dev @typescript/native@npm:typescript@7 typescript@npm:@typescript/typescript6@6`,
  );
}
