import { DEEPEST_KEY } from "../limits/limits.js";
/**
 * How much of an error a value holds: all of it, all of it under some keys, or a `part` such as its message.
 * A key can be an index, or a path: `details.cause`. An `event` has the error on itself or on its target.
 */
export type Holding = "whole" | "part" | "event" | { readonly keys: readonly string[] } | undefined;

export const isIntact = (holding: Holding): boolean => holding !== undefined && holding !== "part";

export function most(holdings: readonly Holding[]): Holding {
  if (holdings.includes("whole")) return "whole";
  if (holdings.includes("event")) return "event";
  const keys = holdings.flatMap((holding) => (typeof holding === "object" ? holding.keys : []));
  return keys.length > 0 ? { keys: [...new Set(keys)] } : holdings.find(Boolean);
}

/** What an object holds that has `holding` under `key`. */
export function under(key: string | undefined, holding: Holding): Holding {
  if (key === undefined || !isIntact(holding)) return holding;
  const inner = typeof holding === "object" ? holding.keys : [];
  const isShallow = inner.length > 0 && inner.every((each) => each.split(".").length < DEEPEST_KEY);
  return { keys: isShallow ? inner.map((each) => `${key}.${each}`) : [key] };
}

/** What one member holds; with no name, any member. An error's stack gives its class, message and origin. */
export function memberOf(owner: Holding, name: string | undefined): Holding {
  if (owner === "event")
    return name === "error" ? "whole" : name === "target" || name === "currentTarget" ? "event" : "part";
  if (typeof owner !== "object") return owner === "whole" && name === "stack" ? "whole" : owner && "part";
  return most(
    owner.keys.map((key) => {
      const [first, ...rest] = key.split(".");
      if (name !== undefined && first !== name) return undefined;
      return rest.length > 0 ? { keys: [rest.join(".")] } : "whole";
    }),
  );
}

export const hasCause = (holding: Holding): boolean => isIntact(memberOf(holding, "cause"));

export const listOf = (elements: readonly Holding[]): Holding =>
  most(elements.map((element, index) => under(String(index), element)));

/** The elements of a list by position; nothing if their positions are not known. */
export function elementsOf(list: Holding): Holding[] | undefined {
  const indexes = typeof list === "object" ? list.keys.map((key) => Number(key.split(".")[0])) : [];
  if (indexes.length === 0 || !indexes.every(Number.isInteger)) return undefined;
  return Array.from({ length: Math.max(...indexes) + 1 }, (_, index) => memberOf(list, String(index)));
}
