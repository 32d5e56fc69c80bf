import esm = require("./analyzer.js");

export = esm;
