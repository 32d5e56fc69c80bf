import { defineConfig } from "vitest/config";

// A test builds whole TypeScript programs, which takes seconds.
export default defineConfig({
  test: {
    include: ["test/**/*.test.js"],
    chaiConfig: { truncateThreshold: 400 },
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
