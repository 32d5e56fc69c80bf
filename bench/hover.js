// A hover after an edit, in a real tsserver with the plugin and without: node bench/hover.js [packages]
import fs from "node:fs";
import path from "node:path";
import { projectOf } from "./corpus.js";
import { editorProcess } from "./processes.js";
import { geometricMean, median } from "./statistics.js";

const [WARM_UP, EDITS] = [2, 7];

/** By package: a file, and the starts of the names in it that are hovered over. */
const PLACES = {
  viem: ["src/actions/wallet/sendTransaction.ts", ["sendTransaction<", "assertRequest(param", "assertCurrentChain({"]],
  matrix: ["src/client.ts", ["joinRoom(room", "getSafeUserId()", "authedRequest("]],
};

const rows = [];
for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PLACES)) {
  const [relative, places] = PLACES[name];
  const file = path.join(projectOf(name), relative);
  const servers = [false, true].map((withPlugin) => editorProcess({ withPlugin }));
  for (const server of servers) await server.open(file, `${fs.readFileSync(file, "utf8")}\nexport const edits = 0;\n`);
  const ratios = [];
  for (const place of places) {
    const times = [[], []];
    let isAdded;
    for (let round = 0; round < WARM_UP + EDITS; round++) {
      for (const [index, server] of servers.entries()) {
        const start = performance.now();
        await server.replace(file, "const edits = ", "const edits = 1 + ");
        isAdded = /Can fail|Unknown code/.test((await server.hover(file, place)).documentation);
        if (round >= WARM_UP) times[index].push(performance.now() - start);
      }
    }
    if (!isAdded) throw new Error(`The plugin added nothing at ${place}.`);
    const [plain, withPlugin] = times.map(median);
    ratios.push(withPlugin / plain);
    rows.push({ package: name, place, "plain ms": Math.round(plain), ratio: Number((withPlugin / plain).toFixed(2)) });
  }
  rows.push({ package: name, place: "geometric mean", ratio: Number(geometricMean(ratios).toFixed(2)) });
  for (const server of servers) server.stop();
}
console.table(rows);
