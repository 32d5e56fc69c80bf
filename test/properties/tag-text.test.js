import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { readTagText } from "../../src/analysis/contracts/tag-text.ts";

const PIECES = [
  "@throws",
  "@exception",
  "@unchecked",
  "@param",
  "{",
  "}",
  "{@link ",
  "`",
  "```",
  "|",
  "<",
  ">",
  "(",
  ")",
  "[",
  "]",
  "import(",
  '"',
  ".",
  ",",
  " ",
  "\n",
  "\r\n",
  " * ",
  "*",
  "or",
  "if",
  "Promise",
  "AError",
  "é",
  "𝒳",
  "\t",
];
const text = fc.array(
  fc.oneof({ weight: 5, arbitrary: fc.constantFrom(...PIECES) }, fc.string({ unit: "binary", maxLength: 4 })),
  { maxLength: 60, size: "max" },
);

describe("the tag reader", () => {
  it("gives, for any text, tags in order whose names stand where it says", () => {
    let names = 0;
    const property = fc.property(text, (pieces) => {
      const comment = `/** @throws ${pieces.join("")}*/`;
      let done = 0;
      for (const { keyword, pos, end, leading, clauses, prose } of readTagText(comment)) {
        expect(comment.slice(pos, pos + keyword.length + 1)).toBe(`@${keyword}`);
        expect(done <= pos && pos < end && end <= comment.length).toBe(true);
        done = end;
        for (const mention of [...leading, ...clauses, ...prose]) {
          expect(comment.slice(mention.pos, mention.end)).toBe(mention.name);
          expect(pos < mention.pos && mention.end <= end).toBe(true);
          names++;
        }
      }
    });
    fc.assert(property, { seed: 2026, numRuns: 5000 });
    expect(names).toBeGreaterThan(1000);
  });

  it("finds a class in every spelling, whatever prose follows", () => {
    const spelling = fc.constantFrom(
      "{X}",
      "{@link X}",
      "{@linkcode X a label}",
      "`X`",
      "X",
      "{Promise<X>}",
      '{import("a").X}',
    );
    const property = fc.property(
      spelling,
      fc.stringMatching(/^[A-Z][a-zé]{1,8}Error$/),
      fc.lorem(),
      (form, name, prose) => {
        const [tag] = readTagText(`/**\n * @throws ${form.replace("X", name)} if ${prose}\n */`);
        expect(tag.leading.map((mention) => mention.name)).toEqual([name]);
      },
    );
    fc.assert(property, { seed: 2026, numRuns: 500 });
  });
});
