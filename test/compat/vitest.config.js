import { defineConfig } from "vitest/config";

// These tests install from the npm registry. Their files are not named *.test.js, which keeps them out of the quick suite.
export default defineConfig({
  test: {
    root: import.meta.dirname,
    include: ["*.compat.js"],
    globalSetup: "./setup.js",
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
