/** The rules of typescript-eslint that look at the same places as `no-uncaught-errors`. */
export const THREE_PROMISE_RULES = {
  rules: {
    "@typescript-eslint/no-floating-promises": "error",
    "@typescript-eslint/no-misused-promises": "error",
    "@typescript-eslint/return-await": "error",
  },
};
