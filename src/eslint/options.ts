/** The schema of the `depth` option, which the rules that speak of failures share. */
export const DEPTH_OPTION = {
  type: "integer",
  minimum: 0,
  description: "How many calls away a plain throw still counts as a failure, and not as an assertion.",
} as const;
