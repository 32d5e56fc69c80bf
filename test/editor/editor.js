// The editor's side of the Language Server Protocol, talking to the server behind VS Code's ESLint extension.
import { fork } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { createMessageConnection } from "vscode-jsonrpc/node";
import { NODE_FLAGS } from "../support/node-flags.js";

const SERVER = createRequire(import.meta.url).resolve("vscode-langservers-extracted/bin/vscode-eslint-language-server");
const HEAP_PROBE = new URL("heap-probe.js", import.meta.url).href;

const CAPABILITIES = {
  workspace: { configuration: true, applyEdit: true },
  textDocument: { codeAction: { codeActionLiteralSupport: { codeActionKind: { valueSet: ["quickfix"] } } } },
};

const SETTINGS = {
  validate: "on",
  run: "onType",
  nodePath: null,
  experimental: {},
  problems: {},
  rulesCustomizations: [],
  workingDirectory: { mode: "location" },
  codeActionOnSave: { mode: "all" },
  codeAction: { disableRuleComment: { enable: false }, showDocumentation: { enable: false } },
};

// Under CI=true typescript-eslint builds its program once, from the disk, which no editor makes it do.
const ENVIRONMENT = { ...process.env, CI: undefined, TSESTREE_SINGLE_RUN: undefined };

const offsetOf = (text, { line, character }) =>
  text.split("\n", line).reduce((offset, { length }) => offset + length + 1, character);

/** Files are named relative to the project's folder. No change is ever saved. */
export class Editor {
  #folder;
  #server;
  #connection;
  #documents = new Map();
  #failures = [];

  static async start(folder) {
    const editor = new Editor(folder);
    const rootUri = editor.#uriOf(".");
    await editor.#connection.sendRequest("initialize", { processId: process.pid, rootUri, capabilities: CAPABILITIES });
    await editor.#connection.sendNotification("initialized", {});
    return editor;
  }

  constructor(folder) {
    this.#folder = folder;
    this.#server = fork(SERVER, ["--stdio"], {
      cwd: folder,
      env: ENVIRONMENT,
      execArgv: [...NODE_FLAGS, "--expose-gc", "--import", HEAP_PROBE],
      stdio: ["pipe", "pipe", "inherit", "ipc"],
    });
    const connection = createMessageConnection(this.#server.stdout, this.#server.stdin);
    const settings = { ...SETTINGS, workspaceFolder: { name: "project", uri: this.#uriOf(".") } };
    connection.onRequest("workspace/configuration", ({ items }) => items.map(() => settings));
    connection.onRequest("workspace/applyEdit", ({ edit }) => this.#apply(edit));
    connection.onRequest((method, params) => void this.#failures.push(`${method} ${JSON.stringify(params)}`));
    connection.onNotification((method, params) => {
      if (method.startsWith("window/") && params.type === 1) this.#failures.push(params.message);
    });
    connection.onClose(() => connection.dispose());
    connection.listen();
    this.#connection = connection;
  }

  async open(name) {
    const document = {
      uri: this.#uriOf(name),
      version: 1,
      text: fs.readFileSync(path.join(this.#folder, name), "utf8"),
    };
    this.#documents.set(document.uri, document);
    const textDocument = { ...document, languageId: "typescript" };
    await this.#connection.sendNotification("textDocument/didOpen", { textDocument });
  }

  textOf(name) {
    return this.#documents.get(this.#uriOf(name)).text;
  }

  /** Replaces the text of an open file and, as an editor does, asks for its diagnostics. */
  async edit(name, text) {
    await this.#change(this.#uriOf(name), text);
    return await this.diagnostics(name);
  }

  /** Each has `underlined` added: the text under its squiggle. */
  async diagnostics(name) {
    const textDocument = { uri: this.#uriOf(name) };
    const { items } = await this.#connection.sendRequest("textDocument/diagnostic", { textDocument });
    // The server answers with no diagnostics when ESLint fails, which must not pass for a clean file.
    if (this.#failures.length > 0) throw new Error(this.#failures.join("\n"));
    const text = this.textOf(name);
    return items.map((item) => ({
      ...item,
      underlined: text.slice(offsetOf(text, item.range.start), offsetOf(text, item.range.end)),
    }));
  }

  async quickFixes(name, diagnostic) {
    return await this.#connection.sendRequest("textDocument/codeAction", {
      textDocument: { uri: this.#uriOf(name) },
      range: diagnostic.range,
      context: { diagnostics: [diagnostic], only: ["quickfix"] },
    });
  }

  async run({ command }) {
    await this.#connection.sendRequest("workspace/executeCommand", command);
  }

  async fixOnSave(name) {
    const { uri, version } = this.#documents.get(this.#uriOf(name));
    await this.run({ command: { command: "eslint.applyAllFixes", arguments: [{ uri, version }] } });
  }

  /** The bytes that the server holds after a full garbage collection. */
  async heap() {
    this.#server.send("heap");
    const [bytes] = await once(this.#server, "message");
    return bytes;
  }

  async stop() {
    this.#connection.dispose();
    if (this.#server.kill()) await once(this.#server, "exit");
  }

  #uriOf(name) {
    return pathToFileURL(path.join(this.#folder, name)).href;
  }

  async #change(uri, text) {
    const version = this.#documents.get(uri).version + 1;
    this.#documents.set(uri, { uri, version, text });
    const change = { textDocument: { uri, version }, contentChanges: [{ text }] };
    await this.#connection.sendNotification("textDocument/didChange", change);
  }

  async #apply({ documentChanges }) {
    for (const { textDocument, edits } of documentChanges) {
      const { uri } = textDocument;
      let { text } = this.#documents.get(uri);
      for (const { range, newText } of edits.toReversed()) {
        text = text.slice(0, offsetOf(text, range.start)) + newText + text.slice(offsetOf(text, range.end));
      }
      await this.#change(uri, text);
    }
    return { applied: true };
  }
}
