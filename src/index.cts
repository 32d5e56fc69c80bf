import esm = require("./index.js");

// One plugin object for both module systems: ESLint refuses two plugins under one name.
const plugin: typeof import("./index.js", { with: { "resolution-mode": "import" } }).default = esm.default;

export = plugin;
