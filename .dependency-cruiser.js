// Each layer may import only from those below it, types included. So no folder is in a cycle.
const LAYERS = [
  "(index|analyzer|typescript)\\.c?ts",
  "(rules|cli|editor)/",
  "(eslint|analyzer)/",
  "edits/",
  "analysis/findings/",
  "analysis/[^/]+$",
  ...[
    "handlers",
    "flow",
    "store",
    "resolve",
    "prefilter",
    "results",
    "contracts",
    "catalogue",
    "errors",
    "program",
    "syntax",
    "settings",
    "caching",
    "limits",
  ].map((folder) => `analysis/${folder}/`),
  "package/",
].map((layer) => `^src/${layer}`);

const forbid = (name, from, to) => ({ name, severity: "error", from, to });

export default {
  forbidden: [
    forbid("cycle", {}, { circular: true }),
    forbid("unresolved", {}, { couldNotResolve: true, path: "^\\." }),
    forbid("no-layer", { path: "^src/", pathNot: LAYERS }, {}),
    ...LAYERS.slice(1).map((layer, index) => forbid("upward", { path: layer }, { path: LAYERS.slice(0, index + 1) })),
    // The flow asks the resolver, and nothing else, about the program.
    forbid(
      "past-the-door",
      { path: "^src/analysis/flow/" },
      {
        path: "^src/analysis/(prefilter|results|contracts|catalogue|program)/|/errors/error-types",
        dependencyTypesNot: ["type-only"],
      },
    ),
    forbid("sideways", { path: "^src/(rules|cli|editor)/" }, { path: "^src/(rules|cli|editor)/", pathNot: "^src/$1/" }),
    forbid("sideways", { path: "^src/(eslint|analyzer)/" }, { path: "^src/(eslint|analyzer)/", pathNot: "^src/$1/" }),
  ],
  options: { tsPreCompilationDeps: true, doNotFollow: { path: "node_modules" } },
};
