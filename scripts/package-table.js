// Writes the table of docs/packages.md from the catalogue. With `--check`, only says whether it is up to date.
import fs from "node:fs";
import { transform } from "esbuild";
import { format, resolveConfig } from "prettier";

const PAGE = "docs/packages.md";
const TABLE = /(?<=<!-- begin generated table -->\n)[^]*(?=<!-- end generated table -->)/;

const source = fs.readFileSync("src/analysis/catalogue/package-errors.ts", "utf8");
const { code } = await transform(source, { loader: "ts" });
const { PACKAGE_ERRORS } = await import(`data:text/javascript,${encodeURIComponent(code)}`);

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

const rows = Object.entries(PACKAGE_ERRORS).flatMap(([name, entries]) =>
  entries.map((entry, index) => `| ${index === 0 ? name : ""} | ${callsOf(entry)} | ${errorsOf(entry)} |`),
);
const table = ["", "| Package | Calls | Errors |", "| - | - | - |", ...rows, "", ""].join("\n");

const page = fs.readFileSync(PAGE, "utf8");
const fresh = await format(
  page.replace(TABLE, () => table),
  { ...(await resolveConfig(PAGE)), filepath: PAGE },
);
if (!process.argv.includes("--check")) fs.writeFileSync(PAGE, fresh);
else if (fresh !== page) {
  console.error(`${PAGE} is out of date. Run \`npm run format\`.`);
  process.exitCode = 1;
}
