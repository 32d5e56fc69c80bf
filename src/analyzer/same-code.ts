import ts from "typescript";

/** The kind of every node and the text of every token, so that a line break which ends a statement shows too. */
function shapeOf({ fileName, languageVersion }: ts.SourceFile, text: string): string {
  const jsDocParsingMode = ts.JSDocParsingMode.ParseNone;
  const file = ts.createSourceFile(fileName, text, { languageVersion, jsDocParsingMode });
  const parts: (number | string)[] = [];
  const pending: ts.Node[] = [file];
  for (let node = pending.pop(); node; node = pending.pop()) {
    const children = node.getChildren(file);
    parts.push(node.kind, children.length > 0 ? children.length : node.getText(file));
    for (const child of children) pending.push(child);
  }
  return parts.join("\0");
}

/** Whether a text differs from a file only in comments and spacing. */
export const isSameCode = (file: ts.SourceFile, text: string): boolean =>
  shapeOf(file, file.text) === shapeOf(file, text);
