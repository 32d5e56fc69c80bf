// The message of a rule, `explain` and `report` tell of the same failures.
import path from "node:path";
import { describe, expect, it } from "vitest";
import { eslintConfig, sandbox, TSCONFIG } from "./sandbox.js";

const FILES = {
  "tsconfig.json": { ...TSCONFIG, compilerOptions: { ...TSCONFIG.compilerOptions, lib: ["es2023", "dom"] } },
  "eslint.config.js": eslintConfig("application"),
  "src/mail.ts": `export interface Mailer {
  post(text: string): Promise<void>;
}
export class NullMailer implements Mailer {
  async post() {}
}
export class HttpMailer implements Mailer {
  async post(body: string) {
    await fetch("https://example.com/mail", { method: "POST", body });
  }
}
export async function notify(mailer: Mailer, text: string) {
  if (text.length > 99) throw new RangeError("too long");
  await mailer.post(text);
}
`,
  "src/shop.ts": `import { notify, type Mailer } from "./mail.js";
export function sell(mailer: Mailer, text: string) {
  void notify(mailer, text);
}
export function refund(mailer: Mailer, text: string) {
  void mailer.post(text);
}
`,
};

describe("one failure", () => {
  it("is named first by the rule, with the way to it", () => {
    expect(sandbox(FILES).eslint()[0].message).toBe(
      "`notify` can fail with TypeError (from `HttpMailer.post` → `fetch`, mail.ts:9), or with RangeError, in a promise " +
        "that nothing awaits or handles, so the console reports it as uncaught. Await the promise, or catch the error.",
    );
  });

  it("is explained hop by hop at the reported line", () => {
    expect(
      sandbox(FILES)
        .run("explain", "src/shop.ts:3")
        .stdout.replace(/ {2}\S+lib\.dom\S+/, ""),
    ).toBe(`notify  src/shop.ts:3:8
├─ TypeError: lost in a promise that nothing awaits
│  └─ from notify  src/shop.ts:3:8
│     └─ from mailer.post, implemented by HttpMailer.post  src/mail.ts:14:9
│        └─ from fetch  src/mail.ts:9:11
│           └─ declared by fetch
└─ RangeError: lost in a promise that nothing awaits
   └─ from notify  src/shop.ts:3:8
      └─ starts at new RangeError, if text.length > 99  src/mail.ts:13:31
`);
  });

  it("is among the errors of its function, whatever builtins says", () => {
    expect(sandbox(FILES).run("explain", "src/mail.ts#notify").stdout).toMatch(
      /^.*\n├─ TypeError: rejected, inferred\n/,
    );
  });

  it("heads the dead ends that it reaches in the report", () => {
    expect(sandbox(FILES).run("report").stdout).toContain(`
  src/mail.ts:9:11  fetch: TypeError, lost at 2 dead ends
    src/shop.ts:3:8  notify, in a promise that nothing awaits
    src/shop.ts:6:8  mailer.post, in a promise that nothing awaits
`);
  });
});

it("tells of a late handler and of an unheard event as such", () => {
  const typeRoots = [path.join(import.meta.dirname, "../../node_modules/@types")];
  const { run } = sandbox({
    "tsconfig.json": { ...TSCONFIG, compilerOptions: { ...TSCONFIG.compilerOptions, types: ["node"], typeRoots } },
    "src/a.ts": `import fs from "node:fs";
export async function both() {
  const first = fs.promises.readFile("a");
  await fs.promises.readFile("b");
  await first;
  fs.createWriteStream("c").end();
}
`,
  });
  expect(run("report").stdout).toContain(`
  src/a.ts:3:17  fs.promises.readFile: Error, lost in a promise that has no handler yet
  src/a.ts:6:3  fs.createWriteStream: Error, lost in an error event that nothing listens for
`);
  expect(run("explain", "src/a.ts:6").stdout).toContain("└─ starts at fs.createWriteStream  src/a.ts:6:3");
});

describe("what is out of sight", () => {
  it("names the imports that did not resolve", () => {
    const source = 'import "./style.css";\nexport { a } from "absent";\nexport { b } from "absent";\n';
    const { run } = sandbox({ "src/a.ts": source });
    expect(run("report").stdout).toContain("out of sight\n  src/a.ts:2:19  absent, and 1 more import of it\n\n");
  });

  it("names the JavaScript of the program that ESLint has no types for", () => {
    const { run } = sandbox({
      "tsconfig.json": { ...TSCONFIG, compilerOptions: { ...TSCONFIG.compilerOptions, allowJs: true, noEmit: true } },
      "eslint.config.js": eslintConfig("application", '{ ignores: ["src/vendor.js"] }'),
      ...Object.fromEntries(["a.ts", "b.js", "c.jsx", "vendor.js"].map((name) => [`src/${name}`, "export {};\n"])),
    });
    expect(run("report").stderr).toMatch(/no types for 2 JavaScript files .*: src\/b\.js, src\/c\.jsx\.\n$/);
  });

  const monorepo = (option) => {
    const options = { ...FILES["tsconfig.json"].compilerOptions, composite: true, outDir: "dist" };
    return sandbox({
      "eslint.config.js": eslintConfig("application").replace("projectService", option),
      "tsconfig.json": { compilerOptions: options, include: ["src"], references: [{ path: "mail" }] },
      "mail/tsconfig.json": { compilerOptions: options, include: ["mail.ts"] },
      "mail/mail.ts": FILES["src/mail.ts"],
      "src/shop.ts": FILES["src/shop.ts"].replace("./mail.js", "../mail/mail.js"),
    });
  };

  it("is nothing in a monorepo under projectService, where ESLint finds what the report does", () => {
    const { run, eslint } = monorepo("projectService");
    const { stdout, stderr } = run("report", "--format=json");
    expect(stderr).toBe("");
    expect([JSON.parse(stdout).deadEnds, eslint()].map((found) => found.map(({ line }) => line))).toEqual([
      [3, 6],
      [3, 6],
    ]);
  });

  it("says why ESLint finds less under project", () => {
    expect(monorepo("project").run("report").stderr).toMatch(
      /ESLint can find less .* Use projectService.* tsconfig\.json/,
    );
  });
});
