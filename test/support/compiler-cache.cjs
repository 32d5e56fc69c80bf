// Loaded into the processes that tests start, which spend much of their short life compiling TypeScript's own source.
// It keeps V8's bytecode for that one file in the folder that NODE_COMPILE_CACHE names, as Node does itself from 22 on.
const fs = require("node:fs");
const Module = require("node:module");
const path = require("node:path");
const v8 = require("node:v8");
const vm = require("node:vm");

const COMPILER = require.resolve("typescript");
const CACHE = path.join(process.env.NODE_COMPILE_CACHE, `typescript-${v8.cachedDataVersionTag()}`);

function loadCompiler(module) {
  const cachedData = fs.existsSync(CACHE) ? fs.readFileSync(CACHE) : undefined;
  const script = new vm.Script(Module.wrap(fs.readFileSync(COMPILER, "utf8")), { filename: COMPILER, cachedData });
  script.runInThisContext()(module.exports, Module.createRequire(COMPILER), module, COMPILER, path.dirname(COMPILER));
  if (cachedData) return;
  // By then it holds the functions that have run, too.
  process.on("exit", () => {
    fs.writeFileSync(`${CACHE}.${process.pid}`, script.createCachedData());
    fs.renameSync(`${CACHE}.${process.pid}`, CACHE);
  });
}

const load = require.extensions[".js"];
if (!Module.enableCompileCache)
  require.extensions[".js"] = (module, name) => (name === COMPILER ? loadCompiler(module) : load(module, name));
