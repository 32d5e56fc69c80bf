// What popular packages throw by design and do not tag. An entry has the form of one of the `overrides` setting, which
// docs/settings.md describes. `Error` stands for errors that have no class of their own, such as a lost connection.
import type { Override } from "../settings/settings.js";

export interface PackageEntry extends Override {
  /** Why the entry could only be taken from the package's docs, and is not tried against the real thing. */
  readonly fromDocs?: string;
}

/** By the name under which people know the package. */
export const PACKAGE_ERRORS: Readonly<Record<string, readonly PackageEntry[]>> = {
  zod: [{ package: "zod", name: ["parse", "parseAsync"], throws: ["ZodError"] }],
  yaml: [{ package: "yaml", name: "parse", except: ["Parser.*"], throws: ["YAMLParseError"] }],
  jsonwebtoken: [{ package: "jsonwebtoken", name: "verify", returns: "value", throws: ["JsonWebTokenError"] }],
  axios: [{ package: "axios", returns: "promise", except: ["all"], throws: ["AxiosError"] }],
  ky: [
    {
      package: "ky",
      returns: "promise",
      except: ["KyResponse.*", "KyRequest.*"],
      throws: ["HTTPError", "TimeoutError", "TypeError"],
    },
  ],
  pg: [{ package: "pg", returns: "promise", throws: ["DatabaseError", "Error"] }],
  ioredis: [{ package: "ioredis", returns: "promise", throws: ["Error"] }],
  "AWS SDK v3": [
    {
      package: ["@aws-sdk/client-*", "@aws-sdk/lib-*"],
      name: "send",
      returns: "promise",
      argumentTags: true,
      throws: ["Error"],
    },
  ],
};
