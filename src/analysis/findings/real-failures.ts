import type ts from "typescript";
import type { Raise } from "../flow/raise.js";
import { isExhaustivenessCheck } from "../results/exhaustiveness.js";

/** The raise with only those ways to it that can be taken. An exhaustiveness check is one that the compiler has ruled out. */
export function withRealWays(checker: ts.TypeChecker, raise: Raise): Raise | undefined {
  if (raise.basis !== "thrown") return raise;
  const seen = new Set<Raise>();
  const prune = (step: Raise): Raise | undefined => {
    if (seen.has(step)) return undefined;
    seen.add(step);
    for (const way of step.via) {
      const real = prune(way);
      if (real) return isExhaustivenessCheck(checker, step.site) ? undefined : { ...step, via: [real] };
    }
    return step.via.length > 0 || isExhaustivenessCheck(checker, step.site) ? undefined : step;
  };
  return prune(raise);
}
