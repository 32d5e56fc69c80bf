import { format, resolveConfig } from "prettier";

export default {
  configEmoji: [
    ["recommended", "✅"],
    ["strict", "🔒"],
  ],
  ignoreConfig: ["tests", "application", "library"],
  ruleDocTitleFormat: "prefix-name",
  ruleDocNotices: ["description", "configs", "hasSuggestions"],
  ruleListColumns: ["name", "description", "configsError", "hasSuggestions"],
  postprocess: async (text, filepath) => format(text, { ...(await resolveConfig(filepath)), filepath }),
};
