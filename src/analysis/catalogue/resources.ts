// What has to be given back once it is taken, and the calls that do so.
import ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { callSignaturesOf } from "../program/types.js";
import { bare, bareAwaited, isAccess, lastName, receiverOf } from "../syntax/expressions.js";
import { callName, qualifiedName } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import { calledAs, platformName } from "./names.js";

export interface Resource {
  /** A package, or `node` for the platform. */
  readonly package: string;
  /** What it is, as a message says it. */
  readonly noun: string;
  /** The functions that give it, as they are declared: `Owner.method`, or for a constructor `Owner`. */
  readonly takenBy: readonly string[];
  /** The methods of it that give it back. With none, it is itself the function to call. */
  readonly releasedBy: readonly string[];
  /** It is a number, and those are functions that take it. */
  readonly isDescriptor?: true;
  /** It has to be taken on the object, as by `client.connect()`, and is not what the call gives. */
  readonly isReceiver?: true;
}

function resource(name: string, noun: string, takenBy: string, releasedBy: string, rest?: Partial<Resource>): Resource {
  return { package: name, noun, takenBy: takenBy.split(" "), releasedBy: releasedBy.match(/\S+/g) ?? [], ...rest };
}

const ON_RECEIVER = { isReceiver: true } as const;

/** By the name under which people know the package. */
export const RESOURCES: Readonly<Record<string, readonly Resource[]>> = {
  "Node.js": [
    resource("node", "file", "fs/promises.open", "close"),
    resource("node", "file", "fs.openSync", "closeSync close", { isDescriptor: true }),
    resource("node", "directory", "fs/promises.opendir fs.opendirSync", "close closeSync"),
    resource("node", "interval", "setInterval timers.setInterval", "clearInterval", { isDescriptor: true }),
    resource("node", "stream's lock", "ReadableStream.getReader WritableStream.getWriter", "releaseLock"),
  ],
  pg: [
    resource("pg", "client", "Pool.connect", "release"),
    resource("pg", "connection", "Client.connect ClientBase.connect", "end", ON_RECEIVER),
  ],
  mysql2: [
    resource("mysql2", "connection", "Pool.getConnection", "release destroy"),
    resource("mysql2", "connection", "createConnection", "end destroy"),
  ],
  MongoDB: [
    resource("mongodb", "session", "MongoClient.startSession", "endSession"),
    resource("mongodb", "connection", "MongoClient.connect", "close"),
    resource("mongodb", "connection", "MongoClient.connect", "close", ON_RECEIVER),
  ],
  TypeORM: [resource("typeorm", "connection", "DataSource.createQueryRunner", "release")],
  Puppeteer: ["puppeteer", "puppeteer-core"].flatMap((name) => [
    resource(name, "browser", "launch PuppeteerNode.launch", "close"),
    resource(name, "page", "Browser.newPage BrowserContext.newPage", "close"),
  ]),
  Playwright: [
    resource("playwright-core", "browser", "BrowserType.launch", "close"),
    resource("playwright-core", "page", "Browser.newPage Browser.newContext BrowserContext.newPage", "close"),
  ],
  "async-mutex": [resource("async-mutex", "lock", "Mutex.acquire MutexInterface.acquire", "")],
  "proper-lockfile": [resource("proper-lockfile", "lock", "lock lockSync", "")],
};

/** By package, the type of a function that sets a piece of a component's state. */
export const STATE_SETTERS: ReadonlyMap<string, string> = new Map([["react", "Dispatch"]]);

const ALL = Object.values(RESOURCES).flat();

const TAKING_NAMES = new Set(ALL.flatMap(({ takenBy }) => takenBy.map(calledAs)));

/** The entries for what a call takes. */
export function resourcesTakenBy(project: Project, call: ts.CallExpression): Resource[] {
  const callee = bare(call.expression);
  const declaration =
    isAccess(callee) && !TAKING_NAMES.has(lastName(callee) ?? "") ? undefined : project.symbols.declarationOf(callee);
  if (!declaration || project.owns(declaration) || !TAKING_NAMES.has(declaredName(declaration) ?? "")) return [];
  const origin = project.originOf(declaration);
  const [owner, name] = isPlatform(origin)
    ? ["node", platformName(declaration)]
    : [origin.packageName, qualifiedName(declaration)];
  return ALL.filter((each) => each.package === owner && each.takenBy.includes(name ?? ""));
}

/** What a call would give back, if that were the resource. */
export function releasedAt({ releasedBy, isDescriptor }: Resource, call: ts.CallExpression): ts.Expression | undefined {
  if (releasedBy.length === 0) return call.expression;
  if (!releasedBy.includes(lastName(call.expression) ?? "")) return undefined;
  return isDescriptor ? call.arguments[0] : receiverOf(call);
}

/** Whether a node is a call that gives back a listed resource, wherever that was taken. */
export function isRelease(project: Project, node: ts.Node): boolean {
  if (!ts.isCallExpression(node)) return false;
  const taking = bareAwaited(project.symbols.throughConstants(node.expression));
  if (ts.isCallExpression(taking))
    return resourcesTakenBy(project, taking).some(({ releasedBy }) => releasedBy.length === 0);
  const candidates = ALL.filter(({ releasedBy }) => releasedBy.includes(lastName(node.expression) ?? ""));
  const declaration = candidates.length > 0 ? project.symbols.declarationOf(node.expression) : undefined;
  const origin = declaration && project.originOf(declaration);
  return !!origin && candidates.some((each) => each.package === (isPlatform(origin) ? "node" : origin.packageName));
}

/** Whether a function sets a piece of a component's state. */
export function isStateSetter(project: Project, callee: ts.Expression): boolean {
  return callSignaturesOf(project.symbols.written.orChecked(callee)).some(
    ({ declaration }) =>
      !!declaration &&
      STATE_SETTERS.get(project.originOf(declaration).packageName ?? "") === (callName(declaration) ?? ""),
  );
}

/** Whether a node calls the platform's `process.exit`, after which no clean-up runs and none is needed. */
export function endsProcess(project: Project, node: ts.Node): boolean {
  const callee =
    ts.isCallExpression(node) && lastName(node.expression) === "exit"
      ? project.symbols.declarationOf(node.expression)
      : undefined;
  return !!callee && isPlatform(project.originOf(callee)) && /^(?:Process|process)\.exit$/.test(platformName(callee));
}
