// Draws handlers that have no report, to read for misses:
// node bench/reports.js <packages> | node bench/unreported.js <packages> [--sample n --seed n]
import fs from "node:fs";
import path from "node:path";
import { parseArgs } from "node:util";
import ts from "typescript";
import { projectOf } from "./corpus.js";
import { sample } from "./statistics.js";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { sample: { type: "string", default: "50" }, seed: { type: "string", default: "1" } },
});
const reported = new Set(fs.readFileSync(0, "utf8").match(/^\S+?:\d+/gm));

function handlerAt(node) {
  if (ts.isCatchClause(node)) return node;
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined;
  return node.expression.name.text === "catch" ? node.arguments[0] : undefined;
}

function unreportedIn(name, file) {
  const source = ts.createSourceFile(file, fs.readFileSync(file, "utf8"), ts.ScriptTarget.Latest, true);
  const lineOf = (position) => source.getLineAndCharacterOfPosition(position).line + 1;
  const placeOf = (line) => `${name}/${path.relative(projectOf(name), file)}:${line}`;
  const found = [];
  const visit = (node) => {
    const handler = handlerAt(node);
    if (handler) {
      const [first, last] = [lineOf(handler.getStart()), lineOf(handler.end)];
      const places = Array.from({ length: last - first + 1 }, (_, index) => placeOf(first + index));
      if (!places.some((place) => reported.has(place))) found.push({ place: places[0] });
    }
    ts.forEachChild(node, visit);
  };
  visit(source);
  return found;
}

const handlers = positionals.flatMap((name) =>
  ts.sys.readDirectory(path.join(projectOf(name), "src"), [".ts"]).flatMap((file) => unreportedIn(name, file)),
);
console.log(`# unreported handlers: ${handlers.length}`);
for (const { place } of sample(handlers, Number(values.sample), values.seed)) console.log(place);
