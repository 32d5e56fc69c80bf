// Rewrites a case so that it means the same in other words. No line moves.
import ts from "typescript";

const COMMENT =
  "/* return never break throw switch typeof void => Promise new Promise Symbol.hasInstance assert cb callback error */";

const LOADED_NAMES = ["resolve", "reject", "fail", "cb", "E", "assert", "callback", "listener", "done", "retry"];
const LOADED_FORMS = [(n) => `Thing${n}Error`, (n) => `assertThing${n}`, (n) => `thing${n}OrThrow`];

/** The names that the rules are documented to go by. */
const TELLING = /^_|^expect$|log|warn|debug|trace|console|pino/i;

const BEFORE_COMMENT = new Set(["{", "(", ";", ",", ":", "=>", "|", "="]);

const RENAMED = [
  ts.isVariableDeclaration,
  ts.isBindingElement,
  ts.isFunctionDeclaration,
  ts.isClassDeclaration,
  ts.isInterfaceDeclaration,
  ts.isTypeAliasDeclaration,
  ts.isTypeParameterDeclaration,
  (node) => ts.isParameter(node) && !node.modifiers,
];

const tokensOf = (node) =>
  ts.isJSDoc(node) ? [] : ts.isToken(node) ? [node] : node.getChildren().flatMap((child) => tokensOf(child));

export const blandName = (index) => `thing${index}`;

export const loadedName = (index, taken) =>
  LOADED_NAMES.filter((name) => !taken.has(name))[index] ?? LOADED_FORMS[index % LOADED_FORMS.length](index);

/** Whether an identifier names something that only this file declares. */
function isOwn(checker, token) {
  const { parent } = token;
  const symbol = ts.isShorthandPropertyAssignment(parent)
    ? checker.getShorthandAssignmentValueSymbol(parent)
    : ts.isExportSpecifier(parent) && token === (parent.propertyName ?? parent.name)
      ? checker.getExportSpecifierLocalTargetSymbol(parent)
      : checker.getSymbolAtLocation(token);
  const isMovable = (each) =>
    each.getSourceFile() === token.getSourceFile() &&
    RENAMED.some((test) => test(each)) &&
    !ts.findAncestor(each, ts.isModuleBlock);
  return token.text !== "this" && !!symbol?.declarations?.length && symbol.declarations.every(isMovable);
}

/** A shorthand keeps its key. */
function spelling({ parent, text }, name) {
  if (ts.isExportSpecifier(parent) && !parent.propertyName) return `${name} as ${text}`;
  const isShorthand =
    ts.isShorthandPropertyAssignment(parent) ||
    (ts.isBindingElement(parent) &&
      ts.isObjectBindingPattern(parent.parent) &&
      parent.name.text === text &&
      !parent.propertyName &&
      !parent.dotDotDotToken);
  return isShorthand ? `${text}: ${name}` : name;
}

/** The text of a file with new names, and with comments between its tokens. `outside` is text whose names must stay. */
export function reworded(checker, file, { nameAt, hasComments, outside }) {
  const tokens = tokensOf(file);
  const words = (text) => text.match(/[\w$]+/g) ?? [];
  const quoted = tokens.map((token) =>
    file.text.slice(token.pos, ts.isStringLiteral(token) ? token.end : token.getStart()),
  );
  const fixed = new Set(words([outside, ...quoted].join(" ")));
  const taken = new Set(words(file.text));
  const names = new Map();
  const rewrite = (token) => {
    const text = token.getText();
    if (hasComments && BEFORE_COMMENT.has(text) && !ts.isJsxText(token)) return `${text} ${COMMENT} `;
    if (!ts.isIdentifier(token) || fixed.has(text) || TELLING.test(text) || !isOwn(checker, token)) return text;
    // JSX tells a component from an element by its first letter.
    if (file.languageVariant === ts.LanguageVariant.JSX && /^[A-Z]/.test(text)) return text;
    if (!names.has(text)) names.set(text, nameAt(names.size, taken));
    return spelling(token, names.get(text));
  };
  return tokens.map((token) => file.text.slice(token.pos, token.getStart()) + rewrite(token)).join("");
}
