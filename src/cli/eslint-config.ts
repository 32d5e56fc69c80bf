import { Worker } from "node:worker_threads";
import type ts from "typescript";
import { memo } from "../analysis/caching/memo.js";
import { readSettings } from "../analysis/settings/settings.js";
import { defaultDemands, type Demands } from "../analyzer/demands.js";
import { CONFIG_WORKER } from "../package/manifest.js";
import type { FileConfig } from "./config-worker.js";
import { isDisabledAt } from "./directives.js";

type Configs = ReadonlyMap<string, FileConfig>;

function readConfigs(fileNames: readonly string[]): Promise<Configs> {
  if (fileNames.length === 0) return Promise.resolve(new Map());
  return new Promise<Configs>((resolve, reject) => {
    const worker = new Worker(CONFIG_WORKER).once("error", reject);
    worker.once("message", (configs: Configs) => {
      resolve(configs);
      worker.unref();
    });
    worker.postMessage(fileNames);
  });
}

const optionIs = (entry: unknown[] | undefined, key: string, value: unknown): boolean =>
  typeof entry?.[1] === "object" && new Map(Object.entries(entry[1] ?? {})).get(key) === value;

/** A config that does not use the plugin at all gets what `recommended` asks. */
function demandsUnder(configs: Configs): (file: ts.SourceFile) => Demands {
  const usesPlugin = [...configs.values()].some(({ rules }) => rules.size > 0);
  return memo((file: ts.SourceFile): Demands => {
    const { settings = readSettings(), rules } = configs.get(file.fileName) ?? {};
    const isOn = (rule: string): boolean =>
      usesPlugin ? (rules?.get(rule)?.[0] ?? 0) !== 0 : defaultDemands(settings).isEnabled(rule);
    return {
      settings,
      functions: optionIs(rules?.get("no-undeclared-throws"), "functions", "exported") ? "exported" : "annotated",
      requireSpecific: isOn("valid-throws") && optionIs(rules?.get("valid-throws"), "requireSpecific", true),
      isEnabled: (rule, position) => isOn(rule) && (position === undefined || !isDisabledAt(file, rule, position)),
    };
  });
}

/** Starts to read the config of the files that are expected, and finishes once the program shows which there are. */
export function startReadingDemands(
  expected: readonly string[],
): (files: readonly ts.SourceFile[]) => Promise<(file: ts.SourceFile) => Demands> {
  const early = readConfigs(expected);
  early.catch(() => {});
  return async (files) => {
    const known = await early;
    const late = await readConfigs(files.map(({ fileName }) => fileName).filter((fileName) => !known.has(fileName)));
    return demandsUnder(new Map([...known, ...late]));
  };
}
