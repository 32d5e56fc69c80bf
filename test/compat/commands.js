import { execFile } from "node:child_process";

// `npm run` describes its own project in these variables, which a user's shell does not have.
const ENVIRONMENT = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(([name]) => !/^npm_(?:package_|lifecycle_|config_local_prefix)/.test(name)),
  ),
  NO_COLOR: "1",
};

export const runWith = (variables, cwd, command, ...args) =>
  new Promise((resolve) => {
    execFile(
      command,
      args,
      { cwd, env: { ...ENVIRONMENT, ...variables }, maxBuffer: 2 ** 28 },
      (error, stdout, stderr) => resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });

export const run = (...command) => runWith({}, ...command);

/** For a step that prepares a test. Gives what the command printed. */
export async function mustRun(cwd, ...command) {
  const { status, stdout, stderr } = await run(cwd, ...command);
  if (status !== 0) throw new Error(`${command.join(" ")} ended with ${status}:\n${stdout}${stderr}`);
  return stdout;
}

export const npmInstall = (folder, ...flags) =>
  mustRun(folder, "npm", "install", "--no-audit", "--no-fund", "--prefer-offline", "--strict-peer-deps", ...flags);
