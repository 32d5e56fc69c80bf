import { fieldsIn } from "../analysis/program/manifests.js";
import { readSettings, SettingsError, type Settings } from "../analysis/settings/settings.js";

export interface PluginOptions {
  readonly settings: Settings;
  readonly inlayHints: boolean;
}

/** The keys of a plugin's entry that are the server's, or this plugin's own. The rest are the usual settings. */
const OWN_KEYS = ["name", "global", "inlayHints"];

export function readOptions(entry: unknown): PluginOptions {
  const fields = fieldsIn(entry);
  const inlayHints = fields.get("inlayHints") ?? true;
  if (typeof inlayHints !== "boolean")
    throw new SettingsError(`inlayHints must be true or false; found ${JSON.stringify(inlayHints)}.`);
  return {
    inlayHints,
    settings: readSettings(Object.fromEntries([...fields].filter(([key]) => !OWN_KEYS.includes(key)))),
  };
}
