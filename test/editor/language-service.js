// What the language-service plugin has to do, for any server and any install of the package.
import fs from "node:fs";
import path from "node:path";
import { afterAll, beforeAll, expect, it, onTestFinished } from "vitest";
import { tsconfig, writeFiles } from "../compat/folders.js";
import { startServer } from "./tsserver.js";

const USERS = `export class MissingError extends Error {}
export class DeniedError extends Error {}
export class Bug extends Error {}

/** Looks a user up. */
export async function findUser(id: string) {
  if (id === "") throw new MissingError(id);
  if (id.length > 99) throw new Bug(id);
  return id;
}

/** @throws {DeniedError} */
export function authorize(role: string): void {
  if (role !== "admin") throw new DeniedError(role);
}
`;

const ROUTES = `import { authorize, DeniedError, findUser } from "./users.js";
declare function audit(): void;
type Outcome = { ok: true; value: number } | { ok: false; error: DeniedError };

export async function show(id: string, role: string): Promise<string> {
  authorize(role);
  return await findUser(id);
}
export const calm = (count: number) => Math.max(count, 0);
export const vague = () => { audit(); audit(); };
export function attempt(role: string): Outcome {
  return role ? { ok: true, value: 1 } : { ok: false, error: new DeniedError() };
}
export async function safely(text: string) {
  try {
    await findUser(JSON.parse(text));
  } catch (caught) {
    return caught;
  }
  return show(text, text).catch((reason) => [reason, attempt(text), JSON.parse("1"), calm(1)]);
}
`;

/** `setUp` gives a new folder in which the package can be found, the server's file, its flags, and any other name for the plugin. */
export function itWorksInAServer(setUp) {
  async function start(options = {}) {
    const { folder, tsserver, flags = [], name = "eslint-plugin-checked-errors/typescript" } = setUp();
    const plugins = [{ name, unchecked: ["Bug"], ...options }];
    writeFiles(folder, { "tsconfig.json": tsconfig({ plugins }), "src/users.ts": USERS, "src/routes.ts": ROUTES });
    const log = path.join(folder, "server.log");
    const server = startServer(tsserver, [...flags, "--logFile", log, "--logVerbosity", "normal"]);
    const [users, routes] = ["users", "routes"].map((name) => path.join(folder, `src/${name}.ts`));
    await server.open(users, USERS);
    await server.open(routes, ROUTES);
    const said = async (words, file = routes) => (await server.hover(file, words)).documentation;
    return { server, users, routes, said, log: () => fs.readFileSync(log, "utf8") };
  }

  let editor;
  beforeAll(async () => void (editor = await start()));
  afterAll(() => editor.server.stop());

  it("adds a function's errors to its hover, each with where it starts", async () => {
    expect(await editor.said("show(id")).toBe(`**Can fail with**

- \`DeniedError\`: rejected, inferred, from \`authorize\` (\`routes.ts:6\`)
- \`MissingError\`: rejected, inferred, from \`findUser\` (\`users.ts:7\`)`);
    expect(await editor.said("authorize(role:", editor.users)).toContain(
      "`DeniedError`: thrown, declared, from `authorize` (`users.ts:14`)",
    );
  });

  it("adds a call's errors after the docs, without those of its arguments", async () => {
    expect(await editor.said("findUser(JSON")).toBe(
      "Looks a user up.\n\n**Can fail with**\n\n- `MissingError`: rejected, inferred, from `findUser` (`users.ts:7`)",
    );
    expect(await editor.said("authorize(role)")).toContain("`DeniedError`: thrown, declared");
    expect(await editor.said("parse(text)")).toContain("`SyntaxError`: thrown");
  });

  it("shows the failure of a Result", async () => {
    for (const words of ["attempt(role", "attempt(text"])
      expect(await editor.said(words)).toMatch(/`DeniedError`: returned, declared, from .*routes.ts:12/);
  });

  it("adds nothing where nothing can fail, and one remark for unknown code", async () => {
    expect([await editor.said("calm ="), await editor.said("calm(1)")]).toEqual(["", ""]);
    expect(await editor.said('parse("1")')).not.toContain("SyntaxError");
    expect(await editor.said("vague")).toBe("_Unknown code may throw anything._");
  });

  it("says what can arrive at a handler", async () => {
    const namesIn = async (words) => (await editor.said(words)).match(/(?<=^- `)\w+/gm);
    expect(await namesIn("caught)")).toEqual(["SyntaxError", "MissingError"]);
    expect(await namesIn("caught;")).toEqual(["SyntaxError", "MissingError"]);
    expect(await namesIn("reason)")).toEqual(["DeniedError", "MissingError"]);
  });

  it("hints at what untagged functions throw", async () => {
    expect([...(await editor.server.hints(editor.users)), ...(await editor.server.hints(editor.routes))]).toEqual([
      "export async function findUser(id: string) ‹throws MissingError›",
      "export async function show(id: string, role: string): Promise<string> ‹throws DeniedError | MissingError›",
    ]);
  });

  it("adds no diagnostics", async () => {
    expect((await editor.server.request("semanticDiagnosticsSync", { file: editor.routes })).body).toEqual([]);
  });

  it("follows unsaved edits in another file", async () => {
    const { server, users, said } = editor;
    await server.replace(users, "throw new MissingError(id)", "\nthrow new RangeError(id)");
    expect(await said("show(id")).toContain("`RangeError`: rejected, inferred, from `findUser` (`users.ts:8`)");
    await server.replace(users, "\nthrow new RangeError(id)", "throw new MissingError(id)");
    expect(await said("show(id")).not.toContain("RangeError");
  });

  it("turns hints off by an option", async () => {
    const { server, routes, said } = await start({ inlayHints: false });
    onTestFinished(server.stop);
    expect(await server.hints(routes)).toEqual([]);
    expect(await said("show(id")).toContain("MissingError");
  });

  it("gives TypeScript's own answer when it fails, and logs the reason", async () => {
    const { server, users, log } = await start({ builtins: ["net"] });
    onTestFinished(server.stop);
    expect(await server.hover(users, "findUser")).toMatchObject({
      documentation: "Looks a user up.",
      kind: "function",
    });
    expect(log()).toMatch(/checked-errors: .*builtins\[0\] must be one of/);
  });
}
