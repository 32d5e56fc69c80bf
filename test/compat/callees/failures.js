// The tasks that the cases hand to a package.
export class Boom extends Error {}

/** Settles once a task has failed. */
export const nextFailure = () => new Promise((resolve) => process.once("task failed", resolve));

/** @throws {Boom} */
export function failAtOnce() {
  if (process.pid) {
    process.emit("task failed");
    throw new Boom("boom");
  }
}

/** @throws {Boom} */
export async function fail() {
  await succeed();
  failAtOnce();
}

export async function succeed() {}
