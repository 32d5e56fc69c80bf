// Packs the plugin once, and installs the tarball beside each toolchain.
import fs from "node:fs";
import path from "node:path";
import { mustRun, npmInstall } from "./commands.js";
import { CHECKOUT, linkDependencies, removeFolder, temporaryFolder, writeFiles } from "./folders.js";
import { TOOLCHAINS, userManifest } from "./toolchains.js";

async function copyCheckout(copy) {
  const listing = await mustRun(CHECKOUT, "git", "ls-files", "-z", "--cached", "--others", "--exclude-standard");
  for (const name of listing.split("\0").filter((name) => name && fs.existsSync(path.join(CHECKOUT, name)))) {
    fs.cpSync(path.join(CHECKOUT, name), path.join(copy, name));
  }
  const git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgsign=false"];
  await mustRun(copy, ...git, "init");
  await mustRun(copy, ...git, "add", ".");
  await mustRun(copy, ...git, "commit", "--message", "Copy the checkout");
  return copy;
}

async function prepare(scratch) {
  // Packing rebuilds dist/, so it is done in a copy.
  const repository = linkDependencies(await copyCheckout(path.join(scratch, "repository")));
  const packed = await mustRun(repository, "npm", "pack", "--silent", "--pack-destination", scratch);
  const tarball = path.join(scratch, packed.trim().split("\n").at(-1));
  for (const toolchain of Object.keys(TOOLCHAINS)) {
    const manifest = userManifest(toolchain, `file:${tarball}`);
    await npmInstall(writeFiles(path.join(scratch, toolchain), { "package.json": manifest }));
  }
  return { scratch, repository, tarball };
}

export default async function setup({ provide }) {
  const scratch = temporaryFolder();
  try {
    for (const [key, value] of Object.entries(await prepare(scratch))) provide(key, value);
  } catch (error) {
    removeFolder(scratch);
    throw error;
  }
  return () => removeFolder(scratch);
}
