// The emitters that end the process when they have an `error` event and no listener for it, and the functions that listen.
import ts from "typescript";
import { isPlatform } from "../program/origins.js";
import type { Project } from "../program/project.js";
import { presentArms } from "../program/types.js";
import { argumentsOf, callTaking, lastName, receiverOf, type Call } from "../syntax/expressions.js";
import { callName, initializerOf, isStatic, parametersOf } from "../syntax/functions.js";
import { declaredName } from "../syntax/tree.js";
import { ADDS_LISTENER, STREAM_MODULE } from "./behaviours.js";
import { calledAs, members, ownerName, platformName } from "./names.js";
import { presenceOf } from "./options.js";
import { isPlatformValue } from "./text-sources.js";

export interface Emitter {
  /** What a message calls it. */
  readonly noun: string;
  /** The likeliest reason for its event, to follow "when". */
  readonly fails: string;
}

const FILE: Emitter = { noun: "file stream", fails: "the file cannot be opened" };
const SOCKET: Emitter = { noun: "socket", fails: "the connection is refused or reset" };
const ACCEPTED: Emitter = { noun: "socket", fails: "the other side resets the connection" };
const DATABASE = "the database drops a connection";

// `exec` and `execFile` listen for themselves, and a server fails at start-up.
export const PLATFORM_EMITTERS: ReadonlyMap<string, Emitter> = new Map([
  ...members("fs FileHandle", "createReadStream createWriteStream", FILE),
  ...members("", "net.connect net.createConnection Socket.constructor tls.connect http2.connect", SOCKET),
  ...members("http https", "request get", { ...SOCKET, noun: "request" }),
  ["dgram.createSocket", { noun: "socket", fails: "its port is taken" }],
  ...members("child_process", "spawn fork", { noun: "child process", fails: "it cannot be started" }),
  ["Worker.constructor", { noun: "worker", fails: "its code throws" }],
  ...members("zlib", "createGunzip createInflate createInflateRaw createUnzip createBrotliDecompress", {
    noun: "stream",
    fails: "its input is corrupt",
  }),
]);

const REDIS = new Map<string, Emitter>([["createClient", { noun: "client", fails: DATABASE }]]);

/** By package, and by function or class. ioredis logs an unheard error, and goes on. */
export const PACKAGE_EMITTERS: ReadonlyMap<string, ReadonlyMap<string, Emitter>> = new Map([
  ["ws", new Map([["WebSocket", SOCKET]])],
  [
    "pg",
    new Map([
      ["Pool", { noun: "pool", fails: DATABASE }],
      ["Client", { noun: "client", fails: DATABASE }],
    ]),
  ],
  ["redis", REDIS],
  ["@redis/client", REDIS],
]);

/** The names under which those are declared. An import can give one another name. */
export const EMITTER_NAMES: ReadonlySet<string> = new Set([
  ...[...PLATFORM_EMITTERS.keys()].map(calledAs),
  ...[...PACKAGE_EMITTERS.values()].flatMap((entries) => [...entries.keys()]),
]);

/** The emitter that a function, a constructor or a class gives. */
export function emitterOf(project: Project, declaration: ts.Node): Emitter | undefined {
  const origin = project.originOf(declaration);
  const name = callName(declaration) ?? "";
  if (origin.kind === "installed") return PACKAGE_EMITTERS.get(origin.packageName ?? "")?.get(name);
  // A browser has a `Worker` too, whose errors end nothing.
  if (!isPlatform(origin) || origin.packageName !== "node") return undefined;
  return PLATFORM_EMITTERS.get(ts.isClassLike(declaration) ? `${name}.constructor` : platformName(declaration));
}

/** Whether a `spawn` runs a shell or Node itself, which are there, and is given no folder that may not be, and no signal. */
export function surelyStarts(project: Project, declaration: ts.Node, call: Call): boolean {
  if (platformName(declaration) !== "child_process.spawn") return false;
  const [command, ...rest] = argumentsOf(call);
  const isShell = (member: ts.Node): boolean =>
    declaredName(member) === "shell" && initializerOf(member)?.kind === ts.SyntaxKind.TrueKeyword;
  const hasShell = rest
    .map((each) => project.symbols.throughConstants(each))
    .some((each) => ts.isObjectLiteralExpression(each) && each.properties.some(isShell));
  const isThere = hasShell || (!!command && isPlatformValue(project, command, ["Process.execPath"]));
  return isThere && ["cwd", "signal"].every((option) => presenceOf(project, option, rest) === "absent");
}

/** By the module and class of a server: the events whose listener is given a socket, and at which position. */
const ACCEPTING: ReadonlyMap<string, ReadonlyMap<string, number>> = new Map([
  ["net.Server", new Map([["connection", 0]])],
  ...members("http https", "Server", new Map([["upgrade", 1]])),
  ...members("ws", "Server WebSocketServer", new Map([["connection", 0]])),
]);

/** The socket that a server hands to this parameter of a listener, which is then the one to listen to it. */
export function emitterHandedTo(project: Project, parameter: ts.ParameterDeclaration): Emitter | undefined {
  const call = callTaking(parameter.parent);
  if (!call) return undefined;
  const position = parametersOf(parameter.parent).indexOf(parameter);
  const [[event], server] = [argumentsOf(call), receiverOf(call)];
  const name = lastName(call.expression) ?? "";
  if (!server || !event || !ts.isStringLiteralLike(event) || !ADDS_LISTENER.includes(name)) {
    const mayBeIt = position === 0 && (!server || name === "createServer");
    const callee = mayBeIt ? project.symbols.declarationOf(call.expression) : undefined;
    return callee && platformName(callee) === "net.createServer" ? ACCEPTED : undefined;
  }
  const accepts = (events: ReadonlyMap<string, number> | undefined): boolean => events?.get(event.text) === position;
  if (![...ACCEPTING.values()].some(accepts)) return undefined;
  const classes = presentArms(project.symbols.written.orChecked(server)).flatMap(
    (arm) => arm.getSymbol()?.valueDeclaration ?? [],
  );
  const nameOf = (each: ts.Node): string => {
    const origin = project.originOf(each);
    return `${(isPlatform(origin) ? ownerName(each) : origin.packageName) ?? ""}.${callName(each) ?? ""}`;
  };
  return classes.some((each) => accepts(ACCEPTING.get(nameOf(each)))) ? ACCEPTED : undefined;
}

export type Listening =
  /** A method that listens to its emitter, for the event that its first argument names. */
  | "named event"
  /** A method that takes the errors of its stream. */
  | "receiver"
  /** It takes the errors of the emitters that it is given, or that are in a list that it is given. */
  | "arguments"
  /** It takes the errors of neither stream, and gives back its argument. */
  | "pipes";

const LISTENING: ReadonlyMap<string, Listening> = new Map([
  ...members(`${STREAM_MODULE} stream/promises`, "pipeline finished compose", "arguments"),
  ...members("pipeline finished", "__promisify__", "arguments"),
  ...members("stream/consumers", "arrayBuffer blob buffer json text", "arguments"),
  ...members("EventEmitter", "once on", "arguments"),
  ...members("Readable Writable Duplex", "toWeb", "arguments"),
  ...members(
    "Readable",
    "[Symbol.asyncIterator] iterator map filter flatMap take drop forEach some every find reduce toArray",
    "receiver",
  ),
]);

/** What a function does about the `error` events of the emitters at its call. */
export function listenerOf(project: Project, declaration: ts.Node): Listening | undefined {
  const name = callName(declaration) ?? "";
  const isMethod = !ts.isFunctionDeclaration(declaration) && !isStatic(declaration);
  if (isMethod && !project.owns(declaration) && [...ADDS_LISTENER, "addEventListener"].includes(name))
    return "named event";
  if (!isPlatform(project.originOf(declaration))) return undefined;
  return name === "pipe" ? "pipes" : LISTENING.get(platformName(declaration));
}
