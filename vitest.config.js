import { defineConfig } from "vitest/config";
import { NODE_FLAGS } from "./test/support/node-flags.js";

// A mock would leak into, or miss, the modules that other test files have loaded.
const WITH_MOCKS = ["test/prefilters.test.js", "test/cli/no-damage.test.js"];

const test = {
  chaiConfig: { truncateThreshold: 400 },
  // A test builds whole TypeScript programs, which takes seconds.
  testTimeout: 120_000,
  hookTimeout: 300_000,
  execArgv: NODE_FLAGS,
  // It would put a proxy in front of every `ts.name`.
  deps: { interopDefault: false },
};

export default defineConfig({
  test: {
    globalSetup: "test/support/setup.js",
    maxWorkers: "100%",
    projects: [
      // A worker loads the compiler and parses the platform's types once, for all the files that it runs.
      { test: { ...test, name: "shared", include: ["test/**/*.test.js"], exclude: WITH_MOCKS, isolate: false } },
      { test: { ...test, name: "mocked", include: WITH_MOCKS } },
      { test: { ...test, name: "soak", include: ["test/**/*.soak.js"] } },
    ],
  },
});
