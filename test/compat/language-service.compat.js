// The packed plugin in real servers: the project's own, and another version's that an editor brings along.
import path from "node:path";
import { describe, inject } from "vitest";
import { itWorksInAServer } from "../editor/language-service.js";
import { projectOn } from "./projects.js";

describe.each([
  ["oldest", "oldest"],
  ["newest", "newest"],
  ["oldest", "newest"],
])("the %s server, on a project with the %s TypeScript", (server, project) => {
  itWorksInAServer(() => ({
    folder: projectOn(project, {}),
    tsserver: path.join(inject("scratch"), server, "node_modules/typescript/lib/tsserver.js"),
    // The server of 5.4 skips a name that has a slash.
    name: server === "oldest" ? "eslint-plugin-checked-errors\\typescript" : undefined,
    flags: server === project ? [] : ["--pluginProbeLocations", path.join(inject("scratch"), project)],
  }));
});
