/**
 * What becomes of `error` when `run` is called and its value awaited: `throws`, `rejects`, `uncaught` where it reaches
 * the process, or `taken`. An error with it as its cause counts as the same.
 */
async function fateOf(error, run) {
  const isIt = (thrown) => thrown === error || thrown?.cause === error;
  const fates = [];
  const note = (fate) => (thrown) => void fates.push(isIt(thrown) ? fate : `${fate} ${thrown}`);
  const events = ["uncaughtException", "unhandledRejection"];
  const listeners = events.map((event) => process.listeners(event));
  for (const event of events) process.removeAllListeners(event).on(event, note("uncaught"));
  try {
    Promise.resolve(run()).catch(note("rejects"));
  } catch (thrown) {
    note("throws")(thrown);
  }
  // Some promises never settle, so this waits for turns of the event loop and not for them.
  for (let turn = 0; turn < 10; turn++) await new Promise(setImmediate);
  for (const [index, event] of events.entries()) {
    process.removeAllListeners(event);
    for (const listener of listeners[index]) process.on(event, listener);
  }
  return fates.join() || "taken";
}

/** The fates of an error that a callback throws, and of one that it rejects with. `use` has to get it called. */
export async function fatesOf(use) {
  const error = new Error("raised");
  let calls = 0;
  const throwing = () => {
    calls++;
    throw error;
  };
  const fates = [await fateOf(error, () => use(throwing)), await fateOf(error, () => use(async () => throwing()))];
  return calls === 0 ? ["never called"] : fates;
}
