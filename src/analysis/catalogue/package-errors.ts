// What popular packages throw by design and do not tag. An entry has the form of one of the `overrides` setting, which
// docs/settings.md describes. `Error` stands for errors that have no class of their own, such as a lost connection.
// Of the entries that fit a call, one that names it as `Owner.member` wins, and otherwise the first.
import type { Override } from "../settings/settings.js";

export interface PackageEntry extends Override {
  readonly throws: readonly string[];
  /** Why the entry could only be taken from the package's docs, and is not tried against the real thing. */
  readonly fromDocs?: string;
}

const AWS = ["@aws-sdk/client-*", "@aws-sdk/lib-*"];
const OCTOKIT = [
  "octokit",
  "@octokit/core",
  "@octokit/rest",
  "@octokit/request*",
  "@octokit/graphql",
  "@octokit/types",
  "@octokit/plugin-*",
];
// Version 2 wraps the `TypeError` of `fetch`.
const KY_ERRORS = ["HTTPError", "TimeoutError", "NetworkError ?? TypeError"];
const PRISMA_ERRORS = ["PrismaClientKnownRequestError", "Error"];

/** By the name under which people know the package. */
export const PACKAGE_ERRORS: Readonly<Record<string, readonly PackageEntry[]>> = {
  zod: [
    {
      package: "zod",
      name: [
        "ZodMiniType.parse",
        "ZodMiniType.parseAsync",
        "$Parse",
        "$ParseAsync",
        "$Decode",
        "$DecodeAsync",
        "$Encode",
        "$EncodeAsync",
      ],
      throws: ["$ZodError"],
    },
    {
      package: "zod",
      name: ["parse", "parseAsync", "decode", "decodeAsync", "encode", "encodeAsync"],
      throws: ["ZodError"],
    },
  ],
  valibot: [
    { package: "valibot", name: ["parse", "parseAsync", "assert", "Parser", "ParserAsync"], throws: ["ValiError"] },
  ],
  yaml: [{ package: "yaml", name: "parse", except: ["Parser.*"], throws: ["YAMLParseError", "ReferenceError"] }],
  "js-yaml": [{ package: "js-yaml", name: ["load", "loadAll"], throws: ["YAMLException"] }],
  jsonwebtoken: [{ package: "jsonwebtoken", name: "verify", returns: "value", throws: ["JsonWebTokenError"] }],
  jose: [
    { package: "jose", name: ["*Verify", "*Decrypt", "decodeJwt", "UnsecuredJWT.decode"], throws: ["JOSEError"] },
    { package: "jose", name: "decodeProtectedHeader", throws: ["TypeError"] },
  ],

  axios: [{ package: "axios", returns: "promise", except: ["all"], throws: ["AxiosError"] }],
  ky: [
    { package: "ky", name: "ResponsePromise.json", throws: [...KY_ERRORS, "SyntaxError"] },
    { package: "ky", returns: "promise", except: ["KyResponse.*", "KyRequest.*", "*Hook"], throws: KY_ERRORS },
  ],
  got: [
    { package: "got", returns: "promise", except: ["*Hook"], throws: ["RequestError"] },
    { package: "got", name: ["GotPaginate", "GotPaginate.each"], throws: ["RequestError"] },
  ],
  ofetch: [{ package: "ofetch", name: ["$Fetch", "$Fetch.raw"], throws: ["FetchError"] }],

  pg: [
    { package: ["pg", "pg-pool"], name: ["connect", "query"], returns: "promise", throws: ["DatabaseError", "Error"] },
  ],
  mysql2: [
    {
      package: "mysql2",
      returns: "promise",
      except: ["Connection.end", "close", "[Symbol.asyncDispose]"],
      throws: ["Error"],
    },
  ],
  mongodb: [
    {
      package: "mongodb",
      returns: "promise",
      except: ["close", "endSession", "[Symbol.asyncDispose]"],
      throws: ["MongoError"],
    },
    { package: "mongodb", name: "[Symbol.asyncIterator]", throws: ["MongoError"] },
  ],
  ioredis: [{ package: "ioredis", returns: "promise", throws: ["Error"] }],
  redis: [{ package: ["redis", "@redis/*"], returns: "promise", throws: ["ErrorReply", "Error"] }],
  Prisma: [
    { package: "@prisma/client", returns: "PrismaPromise", throws: PRISMA_ERRORS },
    { package: "@prisma/client", name: "$transaction", returns: "JsPromise", throws: PRISMA_ERRORS },
    {
      package: "@prisma/client",
      name: "$connect",
      returns: "JsPromise",
      throws: ["PrismaClientInitializationError"],
      fromDocs: "only the native engine connects here, and it has to be downloaded",
    },
  ],
  "better-sqlite3": [
    {
      package: "better-sqlite3",
      name: [
        "DatabaseConstructor",
        "prepare",
        "exec",
        "pragma",
        "run",
        "get",
        "all",
        "iterate",
        "Transaction",
        "Transaction.*",
      ],
      throws: ["SqliteError"],
    },
  ],
  kafkajs: [
    {
      package: "kafkajs",
      name: ["Producer.*", "Transaction.*", "Sender.*", "Consumer.*", "Admin.*", "Each*Payload.*"],
      returns: "promise",
      except: ["disconnect", "run", "stop"],
      throws: ["KafkaJSError"],
    },
  ],

  stripe: [
    {
      package: "stripe",
      name: ["constructEvent", "constructEventAsync", "parseEventNotification", "parseEventNotificationAsync"],
      throws: ["StripeSignatureVerificationError"],
    },
    { package: "stripe", returns: "promise", except: ["generateTestHeaderStringAsync"], throws: ["StripeError"] },
  ],
  octokit: [
    { package: OCTOKIT, name: "graphql", returns: "promise", throws: ["GraphqlResponseError", "RequestError"] },
    { package: OCTOKIT, returns: "promise", except: ["auth", "Webhooks.*"], throws: ["RequestError"] },
    { package: OCTOKIT, name: "iterator", throws: ["RequestError"] },
  ],
  "AWS SDK v3": [
    { package: AWS, name: "send", returns: "promise", argumentTags: true, throws: ["Error"] },
    { package: AWS, returns: "promise", except: ["*ResolvedConfig.*", "waitFor*", "Upload.abort"], throws: ["Error"] },
    { package: AWS, name: "paginate*", throws: ["Error"] },
  ],
};
