// Writes the tables of docs/packages.md and docs/frameworks.md from the catalogue. With `--check`, only says whether they are up to date.
import fs from "node:fs";
import { createRequire } from "node:module";
import { build } from "esbuild";
import { format, resolveConfig } from "prettier";

const TABLE = /(?<=<!-- begin generated table -->\n)[^]*(?=<!-- end generated table -->)/;
const DATA = ["callees", "emitters", "error-callbacks", "package-errors", "packages", "resources", "signals"];

async function loadCatalogue() {
  const contents = DATA.map((name) => `export * from "./${name}.ts";`).join("\n");
  const { outputFiles } = await build({
    stdin: { contents, resolveDir: "src/analysis/catalogue" },
    bundle: true,
    packages: "external",
    platform: "node",
    write: false,
  });
  const module = {};
  new Function("module", "require", outputFiles[0].text)(module, createRequire(import.meta.url));
  return module.exports;
}

const { CALLEES, ERROR_CALLBACKS, PACKAGE_EMITTERS, PACKAGE_ERRORS, RESOURCES, SIGNALS, TAGS_OF_MISUSE } =
  await loadCatalogue();

const listOf = (names) =>
  [names]
    .flat()
    .map((name) => `\`${name}\``)
    .join(", ");

function callsOf({ name, returns, except }) {
  const given = returns === "promise" || returns === "value" ? returns : listOf(returns);
  const calls = name === undefined ? `whatever gives a ${given}` : listOf(name);
  const condition = name !== undefined && returns !== undefined ? `, where it gives a ${given}` : "";
  return calls + condition + (except ? `; not ${listOf(except)}` : "");
}

const errorsOf = ({ throws, argumentTags, fromDocs }) =>
  (argumentTags ? "the tags on the argument's class, " : "") +
  listOf(throws) +
  (fromDocs ? ` (from the docs alone: ${fromDocs})` : "");

const TREATMENTS = {
  now: "runs its callback",
  later: "runs its callback later",
  caught: "catches",
  unawaited: "drops its callback's promise",
  wrapped: "wraps its function",
  ignored: "calls nothing",
};

function conditionOf({ options, givenPromise, chainedWith, calls, with: first, imports, installed, major }) {
  if (options) return `it is given ${listOf(options).replaceAll(", ", " or ")}`;
  if (givenPromise) return "it is given a promise";
  if (chainedWith) return `it follows ${listOf(chainedWith)}`;
  if (calls) return `the program calls ${listOf(first ? `${calls}("${first}")` : calls)}`;
  return imports ? `the program imports ${listOf(imports)}` : `${installed} ${major} is installed`;
}

function factOf({ callbacks, throws, when, unless, fromDocs }) {
  const fact = [TREATMENTS[callbacks] ?? [], throws ? "safe" : []].flat().join("; ");
  const condition = when ? `, if ${conditionOf(when)}` : unless ? `, unless ${conditionOf(unless)}` : "";
  return fact + condition + (fromDocs ? ` (from the docs alone: ${fromDocs})` : "");
}

const byPackage = (table, toRows) =>
  Object.entries(table).flatMap(([name, entry]) => toRows(entry).map((cells) => [name, ...cells]));

const FRAMEWORK_ROWS = [
  ...byPackage(CALLEES, (entries) =>
    entries.map((entry) => [entry.name?.[0] === "*" ? `all of ${entry.package}` : callsOf(entry), factOf(entry)]),
  ),
  ...byPackage(ERROR_CALLBACKS, (entries) =>
    entries.map(({ call, member }) => [[member ?? [], call ?? []].flat().map(listOf).join(" of "), "handler"]),
  ),
  ...byPackage(SIGNALS, ({ signals }) => [[listOf(signals.flatMap(({ names }) => names)), "signal"]]),
  ...byPackage(RESOURCES, (entries) => [[listOf([...new Set(entries.flatMap(({ takenBy }) => takenBy))]), "resource"]]),
  ...[...PACKAGE_EMITTERS].flatMap(([name, entries]) =>
    name.startsWith("@") ? [] : [[name, listOf([...entries.keys()]), "emitter"]],
  ),
  ...byPackage(TAGS_OF_MISUSE, () => [["all", "tags are ignored"]]),
].sort(([a], [b]) => a.localeCompare(b, "en"));

/** A name stands only in the first of its rows. */
async function writeTable(path, head, rows) {
  const shown = rows.map(([name, ...cells], index) => [rows[index - 1]?.[0] === name ? "" : name, ...cells]);
  const lines = [head, head.map(() => "-"), ...shown].map((cells) => `| ${cells.join(" | ")} |`);
  const page = fs.readFileSync(path, "utf8");
  const fresh = await format(
    page.replace(TABLE, () => ["", ...lines, "", ""].join("\n")),
    { ...(await resolveConfig(path)), filepath: path },
  );
  if (!process.argv.includes("--check")) fs.writeFileSync(path, fresh);
  else if (fresh !== page) {
    console.error(`${path} is out of date. Run \`npm run format\`.`);
    process.exitCode = 1;
  }
}

await writeTable(
  "docs/packages.md",
  ["Package", "Calls", "Errors"],
  byPackage(PACKAGE_ERRORS, (entries) => entries.map((entry) => [callsOf(entry), errorsOf(entry)])),
);
await writeTable("docs/frameworks.md", ["Package", "Calls", "What is known"], FRAMEWORK_ROWS);
