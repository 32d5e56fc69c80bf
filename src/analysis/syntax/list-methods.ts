// The methods of lists that call a function once for each element, by name.
const ANSWERED = "map flatMap filter find findLast findIndex findLastIndex some every reduce reduceRight".split(" ");

const USES_ANSWERS: ReadonlySet<string | undefined> = new Set([...ANSWERED, "sort", "toSorted"]);
const ITERATES: ReadonlySet<string | undefined> = new Set([...ANSWERED, "forEach", "each"]);

export const iterates = (method: string | undefined): boolean => ITERATES.has(method);

/** Whether the method does something with what its callback returns. */
export const usesAnswers = (method: string | undefined): boolean => USES_ANSWERS.has(method);

/** Whether the first parameter of the callback is an element, and not a running total. */
export const givesElementFirst = (method: string | undefined): boolean =>
  iterates(method) && !method?.startsWith("reduce");
