/** Which question a flow answers. */
export interface Policy {
  /**
   * What a call does. `contracts`: what its callee declares, or else what a local body shows. `any code`: all that the
   * body, or a replacement from outside, could ever throw. `this program`: how it fails as the program stands, so waivers
   * hold, the project's implementations stand behind an interface, and the platform fails only by the catalogue.
   */
  readonly view: "contracts" | "any code" | "this program";
  /** Through how many calls a plain `throw` is followed. With `false`, most statements need not be run. */
  readonly plainThrows: number | "always" | false;
  /** `decisive`: nothing more is read once it has made the answer "anything". */
  readonly unknownCode: "ignored" | "recorded" | "decisive";
}

export const CHECKED_ERRORS: Policy = { view: "contracts", plainThrows: false, unknownCode: "ignored" };

export const ERRORS_UNDER_CONTRACTS: Policy = { view: "contracts", plainThrows: "always", unknownCode: "ignored" };

/** That a class cannot be thrown, whatever is overridden or passed in. */
export const THROW_PROOF: Policy = { view: "any code", plainThrows: "always", unknownCode: "decisive" };

export const failuresWithin = (depth: number): Policy => ({
  view: "this program",
  plainThrows: depth,
  unknownCode: "ignored",
});

/** That a promise cannot reject. */
export const FAILURE_PROOF: Policy = { view: "this program", plainThrows: "always", unknownCode: "decisive" };

/** Every failure, however far away, and the unknown code beside them. */
export const ALL_FAILURES: Policy = { view: "this program", plainThrows: Infinity, unknownCode: "recorded" };
