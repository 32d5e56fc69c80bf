// The two ends of the version ranges that the package declares.
import fs from "node:fs";
import path from "node:path";
import { CHECKOUT } from "./folders.js";

const { name, dependencies, devDependencies, peerDependencies } = JSON.parse(
  fs.readFileSync(path.join(CHECKOUT, "package.json"), "utf8"),
);

const lowestOf = (range) => /\d+\.\d+\.\d+/.exec(range)[0];

export const TOOLCHAINS = {
  oldest: {
    eslint: lowestOf(peerDependencies.eslint),
    typescript: lowestOf(peerDependencies.typescript),
    "typescript-eslint": lowestOf(dependencies["@typescript-eslint/utils"]),
    "@typescript-eslint/utils": lowestOf(dependencies["@typescript-eslint/utils"]),
  },
  newest: {
    eslint: devDependencies.eslint,
    typescript: devDependencies.typescript,
    "typescript-eslint": devDependencies["typescript-eslint"],
  },
};

/** The package.json of a user who gets the plugin from `source`. */
export const userManifest = (toolchain, source) => ({
  private: true,
  type: "module",
  devDependencies: { ...TOOLCHAINS[toolchain], [name]: source },
});
