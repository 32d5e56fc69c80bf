// Sources that set off every rule of the strict preset, and every kind of suggestion.

export const SHOP = `export class FormatError extends Error {}
export class HttpError extends Error {}

export type Result<T, E> = { ok: true; value: T } | { ok: false; error: E };

export interface Outcome<T, E> {
  isOk(): this is Outcome<T, E> & { value: T };
  isErr(): this is Outcome<T, E> & { error: E };
  unwrap(): T;
}

/** @throws {FormatError} if the text is no number */
export function parsePrice(text: string): number {
  if (text === "") throw new FormatError(text);
  return Number(text);
}

/** @throws {HttpError} if the server refuses */
export declare function fetchOrder(id: string): Promise<string>;
export declare function readPrice(text: string): Result<number, FormatError>;
export declare function findPrice(id: string): Outcome<number, HttpError>;
export declare function notify(): number;
`;

/** For each rule: the suggestions that it offers, and code in which no other rule has anything to report. */
export const MISTAKES = {
  "must-use-result": {
    offers: ["discard", "return", "returnFailure"],
    code: `export function check(text: string): Result<number, FormatError> {
  readPrice(text);
  return { ok: true, value: 1 };
}

export function checkLast(text: string) {
  readPrice(text);
}`,
  },
  "no-blanket-catch": {
    code: `export function total(text: string): number {
  try {
    const price = parsePrice(text);
    notify();
    return price * notify();
  } catch {
    return 0;
  }
}`,
  },
  "no-caught-signals": {
    code: `export async function poll(signal: AbortSignal): Promise<Response> {
  for (;;) {
    try {
      return await fetch("/prices", { signal });
    } catch (error) {
      console.warn(error);
    }
  }
}`,
  },
  "no-dropped-cause": {
    offers: ["addCause"],
    code: `export function total(text: string): number {
  try {
    return parsePrice(text);
  } catch {
    throw new Error("no price");
  }
}`,
  },
  "no-impossible-catch": {
    code: `function one(text: string): number {
  if (text === "") throw new FormatError();
  return 1;
}

/** @throws {FormatError} */
export function total(text: string): number {
  try {
    return one(text);
  } catch (error) {
    if (error instanceof HttpError) return 0;
    throw error;
  }
}`,
  },
  "no-log-and-rethrow": {
    offers: ["remove"],
    code: `/** @throws {FormatError} */
export function total(text: string): number {
  try {
    return parsePrice(text);
  } catch (error) {
    console.error(error);
    throw error;
  }
}`,
  },
  "no-masking-finally": {
    code: `/** @throws {FormatError} */
export function total(text: string): number {
  try {
    return parsePrice(text);
  } finally {
    parsePrice("0");
  }
}`,
  },
  "no-skipped-cleanup": {
    offers: ["addFinally"],
    code: `let isBusy = false;

/** @throws {FormatError} */
export function refresh(text: string): void {
  if (isBusy) return;
  isBusy = true;
  parsePrice(text);
  isBusy = false;
}`,
  },
  "no-swallowed-errors": {
    offers: ["logError", "rethrow"],
    code: `export function check(text: string): void {
  try {
    parsePrice(text);
  } catch {
    console.error("no price");
  }
}

export function checkSome(): void {
  try {
    notify();
  } catch (error) {
    if (error instanceof FormatError) {
      console.error(error);
    }
  }
}`,
  },
  "no-throw-as-control-flow": {
    code: `export function count(texts: string[]): number {
  let found = 0;
  for (const text of texts) {
    try {
      if (text === "") throw new FormatError();
      found++;
    } catch {
      continue;
    }
  }
  return found;
}`,
  },
  "no-throw-in-result-function": {
    code: `export function total(text: string): Result<number, FormatError> {
  return { ok: true, value: parsePrice(text) };
}`,
  },
  "no-uncaught-errors": {
    offers: ["addAwait", "catch"],
    code: `async function save(text: string): Promise<void> {
  if (text === "") throw new Error("no text");
}

export async function submit(text: string): Promise<void> {
  save(text);
}`,
  },
  "no-unchecked-unwrap": {
    code: `export function total(id: string): number {
  return findPrice(id).unwrap();
}`,
  },
  "no-undeclared-throws": {
    offers: ["declare"],
    code: `/** Checks a price. */
export function check(text: string): void {
  if (text === "") throw new FormatError(text);
}`,
  },
  "no-unhandled-errors": {
    offers: ["addAwait", "catch", "declare"],
    code: `export class Cart {
  /**
   * Adds up the cart.
   */
  total(text: string): number {
    const price = parsePrice(text);
    return 2 * price;
  }

  async refresh(id: string): Promise<void> {
    fetchOrder(id);
  }

  async download(url: string): Promise<unknown> {
    return JSON.parse(await (await fetch(url)).text());
  }
}`,
  },
  "no-unused-throws": {
    offers: ["remove"],
    code: `/**
 * Is free.
 * @throws {FormatError} if the text is no number
 */
export function total(): number {
  return 0;
}`,
  },
  "no-widened-throws": {
    code: `interface Priced {
  /** @throws {HttpError} */
  total(text: string): number;
}

export class Cart implements Priced {
  /** @throws {FormatError} */
  total(text: string): number {
    return parsePrice(text);
  }
}`,
  },
  "valid-throws": {
    offers: ["correct"],
    code: `/** @throws {FormatErorr} */
export function total(text: string): number {
  return parsePrice(text);
}`,
  },
};

export const IMPORTS = `import { fetchOrder, findPrice, FormatError, HttpError, notify, parsePrice, readPrice } from "./shop.js";
import type { Result } from "./shop.js";`;

/** The sample as files below `folder`, one for each rule. */
export const sampleIn = (folder) => ({
  [`${folder}/shop.ts`]: SHOP,
  ...Object.fromEntries(
    Object.entries(MISTAKES).map(([rule, { code }]) => [`${folder}/${rule}.ts`, `${IMPORTS}\n\n${code}\n`]),
  ),
});

export const SAMPLE_OPTIONS = { lib: ["es2022", "dom"], skipLibCheck: true };

/** The least that shows the plugin at work: one unhandled call. */
export const ONE_MISTAKE = {
  "src/shop.ts": SHOP,
  "src/cart.ts": `import { parsePrice } from "./shop.js";\n\nexport const total = (text: string) => parsePrice(text);\n`,
};

export const ONE_REPORT = { file: "src/cart.ts", rule: "no-unhandled-errors", underlined: "parsePrice(text)" };
