import fs from "node:fs";
import path from "node:path";
import ts from "typescript";
import { afterAll, expect, it } from "vitest";
import plugin from "../../src/typescript.ts";
import { fileOf, programOf } from "../support/program.js";
import { CHECKOUT, removeFolder, temporaryFolder } from "../compat/folders.js";
import { itWorksInAServer } from "./language-service.js";

const scratch = temporaryFolder();
fs.mkdirSync(path.join(scratch, "node_modules"));
fs.symlinkSync(CHECKOUT, path.join(scratch, "node_modules/eslint-plugin-checked-errors"), "junction");
afterAll(() => removeFolder(scratch));

itWorksInAServer(() => ({
  folder: fs.mkdtempSync(path.join(scratch, "project-")),
  tsserver: path.join(CHECKOUT, "node_modules/typescript/lib/tsserver.js"),
  flags: ["--pluginProbeLocations", scratch],
}));

it("stops between two bodies once a request is cancelled, and answers the next in full", () => {
  const program = programOf({
    "a.ts": "const c = () => { throw new RangeError(); };\nconst b = () => c();\nexport const a = () => b();",
  });
  const { fileName, text } = fileOf(program, "a.ts");
  let checksLeft = 2;
  const service = plugin().create({
    config: {},
    languageService: {
      getProgram: () => program,
      getQuickInfoAtPosition: (_, start) => ({ textSpan: { start, length: 1 } }),
    },
    languageServiceHost: { getCancellationToken: () => ({ isCancellationRequested: () => checksLeft-- === 0 }) },
  });
  const hover = () => service.getQuickInfoAtPosition(fileName, text.indexOf("a ="));
  expect(hover).toThrow(ts.OperationCanceledException);
  expect(hover().documentation[0].text).toContain("RangeError");
});
