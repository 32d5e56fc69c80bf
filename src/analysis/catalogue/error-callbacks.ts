// The callbacks to which popular packages give an error. Each is a handler.

export interface ErrorCallback {
  readonly package: string;
  /** The function that takes it. With none, any that takes an object whose `member` the package declares. */
  readonly call?: string;
  /** Its name in an object, or its position among the arguments. */
  readonly member?: string;
  readonly position?: number;
  /** What it returns stands in for what failed. Otherwise nobody takes that. */
  readonly recovers?: true;
}

/** By the name under which people know the package. */
export const ERROR_CALLBACKS: Readonly<Record<string, readonly ErrorCallback[]>> = {
  "TanStack Query": [{ package: "@tanstack/query-core", member: "onError" }],
  RxJS: [
    { package: "rxjs", call: "subscribe", member: "error", position: 1 },
    { package: "rxjs", call: "catchError", position: 0, recovers: true },
  ],
};

/** By package, the function with which such a callback fails in its turn. It takes the error, or a function that gives it. */
export const FAILING_CALLS: ReadonlyMap<string, string> = new Map([["rxjs", "throwError"]]);
