// The language-service plugin. In its bundle, `typescript` is the copy that the server hands over.
import type ts from "typescript";
import { lazy } from "./analysis/caching/memo.js";
import { readOptions, type PluginOptions } from "./editor/options.js";
import { serviceWithErrors } from "./editor/service.js";

export default function plugin(): ts.server.PluginModule {
  let changed: (() => PluginOptions) | undefined;
  return {
    create(info) {
      const written = lazy(() => readOptions(info.config));
      return serviceWithErrors(info, () => (changed ?? written)());
    },
    onConfigurationChanged(entry: unknown) {
      changed = lazy(() => readOptions(entry));
    },
  };
}
