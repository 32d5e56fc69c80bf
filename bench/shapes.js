// Code of extreme shapes, by size. Each lets one declared error out of one exported function.
const HEAD = `export class Failure extends Error {}
/** @throws {Failure} */
export declare function risky(): number;
/** @throws {Failure} */
export declare function later(): Promise<number>;
export declare function flag(n: number): boolean;
`;

const times = (count, write) => Array.from({ length: count }, (_, index) => write(index)).join("\n");

export const SHAPES = {
  "chain of helpers": {
    size: 5000,
    code: (n) => `${HEAD}export function entry(): number { return f0(); }
${times(n, (i) => `function f${i}(): number { return ${i + 1 < n ? `f${i + 1}()` : "risky()"}; }`)}`,
  },
  "cycle of helpers": {
    size: 2000,
    code: (n) => `${HEAD}export function entry(): number { return f0(); }
${times(n, (i) => `function f${i}(): number { return flag(${i}) ? f${(i + 1) % n}() : ${i === n - 1 ? "risky()" : "0"}; }`)}`,
  },
  "branches in a handler": {
    size: 200,
    code: (n) => `${HEAD}${times(n, (i) => `export class E${i} extends Failure {}`)}
export function entry(): number {
let count = 0;
try { return risky(); } catch (e) {
${times(n, (i) => `if (e instanceof E${i} && flag(${i})) { count++; console.debug(e); } else if (flag(-${i})) count--;`)}
throw e;
}
}`,
  },
  "declared classes, each with a branch": {
    size: 200,
    code: (n) => `${HEAD}${times(n, (i) => `export class E${i} extends Error {}`)}
/**
${times(n, (i) => ` * @throws {E${i}}`)}
 * @throws {Failure}
 */
export declare function many(): number;
export function entry(): number {
try { return many(); } catch (e) {
${times(n, (i) => `if (e instanceof E${i}) return ${i};`)}
throw e;
}
}`,
  },
  "nested try": {
    size: 100,
    code: (n) => `${HEAD}export function entry(): void {
${times(n, () => "try {")}
risky();
${times(n, (i) => `} catch (e) { if (flag(${i})) throw e; console.error(e); } finally { flag(${i}); }`)}
}`,
  },
  "nested retry loops": {
    size: 100,
    code: (n) => `${HEAD}export class Fatal extends Failure {}
export function entry(): void {
let last: unknown;
${times(n, (i) => `while (flag(${i})) { try {`)}
risky();
${times(n, () => "} catch (e) { last = e; if (e instanceof Fatal) throw e; } }")}
throw last;
}`,
  },
  "promise chain": {
    size: 500,
    // The parser of typescript-eslint runs out of stack at about 400 links, before any rule runs.
    largestParsed: 300,
    code: (n) => `${HEAD}export function entry(): Promise<number> {
return later()
${times(n, (i) => (i % 2 ? ".then((n: number) => n + 1)" : ".catch((e: unknown) => { throw e; })"))};
}`,
  },
};

/** Classes that each hand their work to another of the same interface. One failure reaches one dead end through them. */
export const CLASS_SHAPES = {
  "steps that await the next": {
    size: 100,
    hover: "go(",
    code: (n) => `export interface Step { run(): Promise<void> }
${times(n, (i) => `export class S${i} implements Step { constructor(private next: Step) {} async run() { await this.next.run(); } }`)}
export class Last implements Step { async run() { await fetch("/done"); } }
export function go(step: Step) { void step.run(); }`,
  },
  "steps that wrap a callback": {
    size: 100,
    hover: "go(",
    code: (n) => `export interface Step { run(done: () => void): void }
${times(n, (i) => `export class S${i} implements Step { constructor(private next: Step) {} run(done: () => void) { this.next.run(() => done()); } }`)}
export class Last implements Step { run(done: () => void) { done(); } }
export function go(step: Step) { setTimeout(() => step.run(() => { throw new Error("late"); })); }`,
  },
};
