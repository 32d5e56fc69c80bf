// The arguments of `new URL` that `URL.canParse` has passed, and that nothing can have changed since.
import ts from "typescript";
import type { Project } from "../program/project.js";
import { argumentsOf, bare, isAccess, isAssignment, isCall, type Call } from "../syntax/expressions.js";
import { enclosingUnit, isConstant } from "../syntax/functions.js";
import { guardsOf, partsOfGuard } from "../syntax/guards.js";
import { contains, walk } from "../syntax/tree.js";
import { isWrittenTo } from "../syntax/writes.js";
import { platformArguments } from "./text-sources.js";

/** A `check`, the `condition` that finds it true, and the `call` that relies on it. */
interface Stretch {
  readonly check: ts.Node;
  readonly condition: ts.Node;
  readonly call: Call;
}

const isInOneRun = ({ check, call }: Stretch): boolean => enclosingUnit(check) === enclosingUnit(call);

/** Whether a node of their function can take effect after the check and before the call. */
function liesBetween({ check, condition, call }: Stretch, node: ts.Node): boolean {
  if (node.end <= check.pos || node === check || node === call) return false;
  const isOtherBranch = (at: ts.Node): boolean => {
    const { parent } = at;
    if (ts.isSourceFile(at) || at.pos < condition.end) return false;
    const test = ts.isIfStatement(parent) ? parent.expression : ts.isConditionalExpression(parent) && parent.condition;
    // A check that is kept in a constant is not made again when a loop comes back to the condition.
    return test && contains(test, check) && contains(test, condition) && !contains(at, call);
  };
  if (ts.findAncestor(node, isOtherBranch)) return false;
  const repeatsBoth = (at: ts.Node): boolean =>
    ts.isIterationStatement(at, false) && contains(at, call) && !contains(at, check);
  return (node.end <= call.end && !contains(node, call)) || ts.findAncestor(node, repeatsBoth) !== undefined;
}

const mayChangeAnything = (node: ts.Node): boolean =>
  isCall(node) ||
  ts.isTaggedTemplateExpression(node) ||
  ts.isAwaitExpression(node) ||
  ts.isYieldExpression(node) ||
  ts.isDeleteExpression(node) ||
  (ts.isForOfStatement(node.parent) && node.parent.expression === node) ||
  (isAccess(node) && isWrittenTo(node));

/** Whether no other code can run, and no member is written, between the check and the call. */
function isUndisturbed(stretch: Stretch): boolean {
  let isQuiet = isInOneRun(stretch);
  walk(enclosingUnit(stretch.call), (node) => {
    if (mayChangeAnything(node) && liesBetween(stretch, node)) isQuiet = false;
    return isQuiet && !ts.isFunctionLike(node);
  });
  return isQuiet;
}

function keepsItsValue({ symbols }: Project, variable: ts.Declaration, stretch: Stretch): boolean {
  if (isConstant(variable)) return true;
  if (variable.getSourceFile() !== stretch.call.getSourceFile()) return isUndisturbed(stretch);
  const unit = enclosingUnit(stretch.call);
  // An assignment takes effect when its right side has run.
  const effectOf = (use: ts.Node): ts.Node => ts.findAncestor(use, isAssignment) ?? use;
  const isAmbient = (ts.getCombinedModifierFlags(variable) & ts.ModifierFlags.Ambient) !== 0;
  if (isAmbient) return isUndisturbed(stretch);
  return symbols
    .referencesTo(variable)
    .filter(isWrittenTo)
    .every((use) =>
      enclosingUnit(use) === unit
        ? isInOneRun(stretch) &&
          !liesBetween(stretch, effectOf(use)) &&
          (enclosingUnit(variable) === unit || isUndisturbed(stretch))
        : isUndisturbed(stretch),
    );
}

function isSameValue(project: Project, checked: ts.Expression, parsed: ts.Expression, stretch: Stretch): boolean {
  const [before, after] = [bare(checked), bare(parsed)];
  const isSame = (one: ts.Expression, other: ts.Expression | undefined): boolean =>
    other !== undefined && isSameValue(project, one, other, stretch);
  if (ts.isLiteralExpression(before) || ts.isMetaProperty(before)) return before.getText() === after.getText();
  if (before.kind === ts.SyntaxKind.ThisKeyword) return after.kind === before.kind;
  if (ts.isIdentifier(before)) {
    const variable = project.symbols.variableOf(before);
    return !!variable && variable === project.symbols.variableOf(after) && keepsItsValue(project, variable, stretch);
  }
  if (before.getText() !== after.getText()) return false;
  if (ts.isTemplateExpression(before) && ts.isTemplateExpression(after))
    return before.templateSpans.every((span, index) => isSame(span.expression, after.templateSpans[index]?.expression));
  if (ts.isBinaryExpression(before) && ts.isBinaryExpression(after))
    return !isAssignment(before) && isSame(before.left, after.left) && isSame(before.right, after.right);
  if (!isAccess(before) || !isAccess(after)) return false;
  if (ts.isElementAccessExpression(before) && ts.isElementAccessExpression(after))
    if (!isSame(before.argumentExpression, after.argumentExpression)) return false;
  const runsCode = project.symbols
    .of(before)
    ?.declarations?.some((each) => ts.isGetAccessor(each) && project.owns(each));
  return !runsCode && isSame(before.expression, after.expression) && isUndisturbed(stretch);
}

/** Whether `new URL` runs only after `URL.canParse` has passed the same values. */
export function isBehindCanParse(project: Project, call: Call): boolean {
  const given = argumentsOf(call);
  // A function declaration is hoisted, and can be called ahead of the guards above it.
  const guards = guardsOf(call, ts.findAncestor(call, ts.isFunctionDeclaration)).flatMap(partsOfGuard);
  return guards.some(({ condition, outcome }) => {
    const check = outcome ? project.symbols.throughConstants(condition) : undefined;
    if (check?.getSourceFile() !== call.getSourceFile()) return false;
    const checked = platformArguments(project, check, ["URL.canParse"]);
    return (
      checked?.length === given.length &&
      given.every(
        (each, index) => checked[index] && isSameValue(project, checked[index], each, { check, condition, call }),
      )
    );
  });
}
