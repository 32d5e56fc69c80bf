import { NAMESPACE, PACKAGE_NAME, VERSION } from "./package/manifest.js";
import { notePluginLoaded } from "./package/presence.js";
import { rules } from "./rules/index.js";

// Spelt out here, because ESLint 9, ESLint 10 and typescript-eslint each have their own types for a config.
interface Preset {
  name: string;
  plugins: Record<string, Pick<Plugin, "meta">>;
  rules: Record<string, "off" | "error" | ["error", object]>;
  files?: string[];
  settings?: Record<string, unknown>;
}

interface Plugin {
  meta: { name: string; version: string; namespace: string };
  // eslint-disable-next-line @typescript-eslint/no-generated-empty-object-type -- it has to fit all three
  rules: Record<string, { create(context: unknown): Record<never, never> }>;
  configs: { recommended: Preset; strict: Preset; tests: Preset; application: Preset[]; library: Preset[] };
}

function preset(name: "recommended" | "strict"): Preset {
  const included = Object.entries(rules).filter(([, { meta }]) => name === "strict" || meta.docs?.recommended === name);
  const entries = included.map(([rule, { meta }]): [string, Preset["rules"][string]] => {
    const options = name === "strict" ? meta.docs?.strictOptions : meta.docs?.recommendedOptions;
    return [`${NAMESPACE}/${rule}`, options ? ["error", options] : "error"];
  });
  return { name: `${NAMESPACE}/${name}`, plugins: {}, rules: Object.fromEntries(entries) };
}

const SOURCE = "{js,jsx,mjs,cjs,ts,tsx,mts,cts}";

/** A test should fail by throwing, so it has no use for the rules that ask where an error goes. */
const tests: Preset = {
  name: `${NAMESPACE}/tests`,
  files: [
    `**/*.{test,spec,e2e,e2e-spec,test-d,bench,cy}.${SOURCE}`,
    `**/{test,tests,__tests__,__mocks__,e2e}/**/*.${SOURCE}`,
  ],
  plugins: {},
  rules: Object.fromEntries(
    Object.entries(rules).flatMap(([rule, { meta }]) =>
      meta.docs?.offInTests ? [[`${NAMESPACE}/${rule}`, "off"]] : [],
    ),
  ),
};

/** `recommended` for a package, in which only what the entry points give out owes tags. */
function forPackage(name: "application" | "library", further: Preset["rules"] = {}): Preset[] {
  const { rules: recommended } = preset("recommended");
  const settings = { [NAMESPACE]: { boundary: "package" } };
  return [{ name: `${NAMESPACE}/${name}`, plugins: {}, rules: { ...recommended, ...further }, settings }, tests];
}

const plugin: Plugin = {
  meta: { name: PACKAGE_NAME, version: VERSION, namespace: NAMESPACE },
  rules,
  configs: {
    recommended: preset("recommended"),
    strict: { ...preset("strict"), settings: { [NAMESPACE]: { builtins: ["parsing", "io", "packages"] } } },
    tests,
    application: forPackage("application"),
    library: forPackage("library", { [`${NAMESPACE}/no-undeclared-throws`]: ["error", { functions: "exported" }] }),
  },
};
for (const config of Object.values(plugin.configs).flat()) config.plugins[NAMESPACE] = plugin;
notePluginLoaded();

export default plugin;
