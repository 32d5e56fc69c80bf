// The one list of the methods of arrays, by name. Typed arrays and iterators have some of them, in the same roles.

/**
 * `visit`: runs a callback on the elements, and gives none of them back. `find`: gives one that the callback picks.
 * `map`: gives a list of what the callback returns. `flatten`: the same, with the lists in it opened up. `select`: gives
 * a list of elements. `fold`: gives what the callback returns last. `take`: gives one element. `push`: adds some.
 */
export type ListRole = "visit" | "find" | "map" | "flatten" | "select" | "fold" | "take" | "push";

/** `callback`: it runs one for each element and `drops` or `uses` its answer, or one that `compares` two. */
type Row = readonly [names: string, role: ListRole, callback?: "drops" | "uses" | "compares"];

const ROWS: readonly Row[] = [
  ["forEach", "visit", "drops"],
  ["some every findIndex findLastIndex", "visit", "uses"],
  ["find findLast", "find", "uses"],
  ["map", "map", "uses"],
  ["flatMap", "flatten", "uses"],
  ["flat", "flatten"],
  ["filter", "select", "uses"],
  ["sort toSorted", "select", "compares"],
  ["slice concat reverse toReversed splice toSpliced", "select"],
  ["reduce reduceRight", "fold", "uses"],
  ["at pop shift", "take"],
  ["push unshift", "push"],
];

export const LIST_METHODS: ReadonlyMap<string, { role: ListRole; callback: Row[2] }> = new Map(
  ROWS.flatMap(([names, role, callback]) => names.split(" ").map((name) => [name, { role, callback }] as const)),
);

export const roleOfListMethod = (method = ""): ListRole | undefined => LIST_METHODS.get(method)?.role;

/** Whether the method runs a callback once for each element. */
export const iterates = (method = ""): boolean => (LIST_METHODS.get(method)?.callback ?? "compares") !== "compares";

/** Whether the method does something with what its callback returns. */
export const usesAnswers = (method = ""): boolean => (LIST_METHODS.get(method)?.callback ?? "drops") !== "drops";

/** Whether the first parameter of the callback is an element, and not a running total. */
export const givesElementFirst = (method = ""): boolean => iterates(method) && roleOfListMethod(method) !== "fold";

/** Whether the method asks its callback a yes-or-no question about each element. */
export const testsElements = (method = ""): boolean =>
  LIST_METHODS.get(method)?.callback === "uses" && /^(?:visit|find|select)$/.test(roleOfListMethod(method) ?? "");
