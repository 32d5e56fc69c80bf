// For the runner's workers and the processes that tests start. The compiler makes much short-lived garbage, and most of
// its functions do not run for long enough to repay their optimisation.
export const NODE_FLAGS = [
  "--min-semi-space-size=32",
  "--max-semi-space-size=32",
  // Later versions of Node do not have this one.
  ...(process.versions.node.startsWith("20.") ? ["--interrupt-budget=3000000"] : []),
];
