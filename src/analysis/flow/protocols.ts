import type ts from "typescript";
import { presentArms } from "../program/types.js";
import { declaredName } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import { invoke } from "./invoke.js";
import { NONE, type Raise } from "./raise.js";
import { calling, NO_SCOPE } from "./value.js";

/** What the methods under well-known symbols declare, which a loop, a spread or `using` calls with no call to show. */
export function raisedByProtocol(frame: Frame, subject: ts.Expression, symbols: readonly string[]): readonly Raise[] {
  const { contracts, project } = frame.analysis;
  const names = symbols.map((symbol) => `[Symbol.${symbol}]`).filter((name) => contracts.mayConcern(name));
  if (names.length === 0) return NONE;
  const members = presentArms(project.checker.getTypeAtLocation(subject)).flatMap((arm) => arm.getProperties());
  const methods = members.flatMap(({ valueDeclaration: method }) =>
    method && names.includes(declaredName(method) ?? "") && contracts.of(method) ? [method] : [],
  );
  const callee = calling(
    ...methods.map((declaration) => ({ kind: "function" as const, declaration, reference: subject, scope: NO_SCOPE })),
  );
  const { throws, result } = invoke(frame, callee, [], subject);
  return [...throws, ...result.rejections, ...result.iteration];
}
