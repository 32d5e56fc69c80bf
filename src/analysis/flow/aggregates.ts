import ts from "typescript";
import { argumentsOf, bare, type Call } from "../syntax/expressions.js";
import { contains } from "../syntax/tree.js";
import type { Frame } from "./frame.js";
import { NONE, type Raise } from "./raise.js";
import { read } from "./variables.js";

/** Whether each promise can reject. Of a list that is not written out, one element stands for all. */
function canAllReject(frame: Frame, call: Call, rejections: readonly Raise[]): boolean {
  const [argument] = argumentsOf(call);
  const list = argument && frame.resolver.names.throughConstants(argument);
  if (!list || !ts.isArrayLiteralExpression(list)) return true;
  const canReject = (element: ts.Expression): boolean => {
    const node = bare(ts.isSpreadElement(element) ? element.expression : element);
    const held = ts.isIdentifier(node) ? read(frame, node) : undefined;
    if (held) return (held.elements ?? held).rejections.length > 0;
    const startsHere = ({ site, via }: Raise): boolean => contains(node, site) || via.some(startsHere);
    return rejections.some(startsHere);
  };
  return list.elements.every(canReject);
}

/** What `Promise.any` makes of the rejections of its promises: an AggregateError, that is checked if one of them is. */
export function aggregated(frame: Frame, call: Call, rejections: readonly Raise[]): readonly Raise[] {
  const unknown = rejections.filter(({ basis }) => basis === "unknown");
  const known = frame.unwaived(rejections, call).filter(({ basis }) => basis !== "unknown");
  if (known.length === 0 || !canAllReject(frame, call, rejections)) return unknown;
  const type = frame.resolver.errors.global("AggregateError");
  const aggregate = (raise: Raise): Raise => ({
    ...raise,
    type,
    except: [],
    exact: true,
    site: raise.handedAt ? raise.site : call,
    via: NONE,
  });
  return [...unknown, ...known.map(aggregate)];
}
