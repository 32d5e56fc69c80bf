import { projectFor } from "../../src/analysis/analysis.ts";

/** Counts the bodies that the flows read while `work` runs. */
export function withBodyRuns(program, work) {
  let runs = 0;
  projectFor(program).onStep = () => void runs++;
  return { answer: work(), runs };
}
