import fc from "fast-check";
import ts from "typescript";
import { expect, it } from "vitest";
import { descendsFrom, SOME_ERROR } from "../../src/analysis/errors/error-type.ts";
import { Narrower } from "../../src/analysis/errors/narrowing.ts";
import { Relatives } from "../../src/analysis/errors/relatives.ts";
import { distinct, raiseOf, union } from "../../src/analysis/flow/raise.ts";

const SITE = {};
const SEEDED = { seed: 1, numRuns: 200 };

/** Trees of classes: each extends an earlier one, or none. */
const hierarchies = fc.array(fc.nat(), { minLength: 20, maxLength: 60 }).map((picks) => {
  const classes = [];
  for (const pick of picks) {
    const type = { kind: "class", name: `E${classes.length}`, symbol: { flags: ts.SymbolFlags.Class } };
    type.lineage = new Set([type, ...(classes[pick % (3 * picks.length)]?.lineage ?? [])]);
    classes.push(type);
  }
  return classes;
});

const shuffled = hierarchies.chain((classes) => fc.shuffledSubarray(classes, { minLength: 15 }));

it("merges a long list of errors without losing one or keeping one twice", () => {
  const property = fc.property(shuffled, (classes) => {
    const raises = [...classes, ...classes].map((type) => raiseOf("declared", type, SITE));
    const merged = distinct(raises).map(({ type }) => type);
    const widest = classes.filter((type) => !classes.some((other) => other !== type && descendsFrom(type, other)));
    expect(widest.filter((type) => !merged.includes(type))).toEqual([]);
    expect(new Set(merged).size).toBe(merged.length);
  });
  fc.assert(property, SEEDED);
});

it("finds every ancestor and subclass in a list that grows", () => {
  const property = fc.property(shuffled, (classes) => {
    const relatives = new Relatives();
    for (const [position, type] of classes.entries()) {
      const isRelated = (other) => descendsFrom(type, other) || descendsFrom(other, type);
      const related = classes.slice(0, position).flatMap((other, at) => (isRelated(other) ? at : []));
      expect(relatives.of(type)).toEqual(expect.arrayContaining(related));
      relatives.add(type, position);
    }
  });
  fc.assert(property, SEEDED);
});

it("puts an unknown error together again after each branch, so that a long handler carries one set", () => {
  const narrower = new Narrower(undefined, "cautious");
  const property = fc.property(hierarchies, (classes) => {
    let raises = [raiseOf("unknown", SOME_ERROR, SITE)];
    for (const type of classes) {
      const [passing, failing] = narrower.split(raises[0], { kind: "type", types: [type], claimed: false });
      raises = union(passing, union(failing, passing));
      expect(raises).toMatchObject([{ type: SOME_ERROR, except: [] }]);
    }
  });
  fc.assert(property, SEEDED);
});
