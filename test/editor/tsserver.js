// Talks to a real tsserver over its standard input and output, as an editor does.
import { spawn } from "node:child_process";
import readline from "node:readline";
import { NODE_FLAGS } from "../support/node-flags.js";

export function startServer(tsserver, flags = []) {
  const child = spawn(process.execPath, [...NODE_FLAGS, tsserver, "--disableAutomaticTypingAcquisition", ...flags], {
    stdio: ["pipe", "pipe", "inherit"],
  });
  const waiting = new Map();
  readline.createInterface({ input: child.stdout }).on("line", (line) => {
    const message = line.startsWith("{") ? JSON.parse(line) : {};
    if (message.type === "response") waiting.get(message.request_seq)?.(message);
  });
  let seq = 0;
  const texts = new Map();
  const placeOf = (file, index) => {
    const lines = texts.get(file).slice(0, index).split("\n");
    return { line: lines.length, offset: lines.at(-1).length + 1 };
  };
  const indexOf = (file, words) => {
    if (!texts.get(file).includes(words)) throw new Error(`${file} does not have "${words}".`);
    return texts.get(file).indexOf(words);
  };
  const request = (command, args) =>
    new Promise((resolve) => {
      waiting.set(++seq, resolve);
      child.stdin.write(`${JSON.stringify({ seq, type: "request", command, arguments: args })}\n`);
    });

  return {
    request,
    stop: () => child.kill(),
    open(file, text) {
      texts.set(file, text);
      return request("updateOpen", { openFiles: [{ file, fileContent: text }] });
    },
    /** An unsaved edit of the first place that has `words`. */
    replace(file, words, newText) {
      const index = indexOf(file, words);
      const change = { start: placeOf(file, index), end: placeOf(file, index + words.length), newText };
      texts.set(
        file,
        texts.get(file).replace(words, () => newText),
      );
      return request("updateOpen", { changedFiles: [{ fileName: file, textChanges: [change] }] });
    },
    /** The hover at the start of the first place that has `words`. */
    hover: async (file, words) => (await request("quickinfo", { file, ...placeOf(file, indexOf(file, words)) })).body,
    /** Each hint, after the text of its line up to it. */
    async hints(file) {
      const { body } = await request("provideInlayHints", { file, start: 0, length: texts.get(file).length });
      const lines = texts.get(file).split("\n");
      return body.map(({ text, position: { line, offset } }) => `${lines[line - 1].slice(0, offset - 1)} ‹${text}›`);
    },
  };
}
