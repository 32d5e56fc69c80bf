import { isUniqueESSymbolType } from "ts-api-utils";
import type ts from "typescript";
import type { Project } from "./project.js";
import { literalOf } from "./types.js";

/** The one member that a computed key can name: by a literal, a constant, a member of an enum or a unique symbol. */
export function constantKey({ checker }: Project, key: ts.Expression): string | undefined {
  const type = checker.getTypeAtLocation(key);
  if (isUniqueESSymbolType(type)) return String(type.escapedName);
  return literalOf(checker, type)?.toString();
}
