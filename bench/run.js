// Every measurement, each in a process of its own. `npm run bench -- speed xrpl` runs one.
import { execFileSync } from "node:child_process";
import path from "node:path";

const ALL = ["speed", "finishing", "keystroke", "hover", "scale", "growth", "tag-reader", "annotate", "recall"];
const [only, ...args] = process.argv.slice(2);

for (const name of only ? [only] : ALL) {
  console.log(`\n${name}`);
  execFileSync(process.execPath, [path.join(import.meta.dirname, `${name}.js`), ...args], { stdio: "inherit" });
}
