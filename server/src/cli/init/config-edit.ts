import type * as TypeScript from 'typescript';

import { isRecord } from '../../common/collections';
import { typescript } from '../../strapi/command/sources';

type Node = TypeScript.Node;
type Literal = TypeScript.ObjectLiteralExpression;
type Values = Record<string, unknown>;

const quoted = (value: unknown): string => JSON.stringify(value).replaceAll('"', "'");

/** Formats values as the lines of an object literal, each indented and ending in a comma. */
export const linesOf = (values: Values, indent = ''): string[] =>
  Object.entries(values).flatMap(([key, value]) => {
    const name = /^\w+$/.test(key) ? key : quoted(key);
    return isRecord(value)
      ? [`${indent}${name}: {`, ...linesOf(value, `${indent}  `), `${indent}},`]
      : `${indent}${name}: ${quoted(value)},`;
  });

function exported(file: TypeScript.SourceFile): Node | undefined {
  const ts = typescript();
  const found = file.statements.flatMap((statement): Node[] => {
    if (ts.isExportAssignment(statement)) return [statement.expression];
    if (ts.isFunctionDeclaration(statement))
      return ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Default ? [statement] : [];
    const expression = ts.isExpressionStatement(statement) && statement.expression;
    const isExport =
      expression &&
      ts.isBinaryExpression(expression) &&
      expression.left.getText() === 'module.exports';
    return isExport ? [expression.right] : [];
  });
  return found.length === 1 ? found[0] : undefined;
}

function descendants(node: Node): Node[] {
  const found = [node];
  for (const each of found) each.forEachChild((child) => void found.push(child));
  return found;
}

/**
 * Whether an identifier is a property name and not a variable, as in `{ config: … }` or `a.config`.
 */
function isKey(node: Node): boolean {
  const [ts, { parent }] = [typescript(), node];
  return (
    (ts.isPropertyAssignment(parent) || ts.isPropertyAccessExpression(parent)) &&
    parent.name === node
  );
}

/**
 * The object literal that an expression always evaluates to. Returns undefined if that cannot be
 * told from this file alone.
 */
function literalOf(node: Node | undefined): Literal | undefined {
  const ts = typescript();
  if (!node || ts.isObjectLiteralExpression(node)) return node;
  if (
    ts.isParenthesizedExpression(node) ||
    ts.isAsExpression(node) ||
    ts.isSatisfiesExpression(node)
  )
    return literalOf(node.expression);
  if (ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isFunctionDeclaration(node))
    return literalOf(node.body);
  if (ts.isBlock(node)) {
    const returns = descendants(node).filter(ts.isReturnStatement);
    return returns.length === 1 && returns[0].parent === node
      ? literalOf(returns[0].expression)
      : undefined;
  }
  if (!ts.isIdentifier(node)) return undefined;
  // Follow a variable only if it is used nowhere else, because other code could change it.
  const [other, ...more] = descendants(node.getSourceFile()).filter(
    (each) => each !== node && ts.isIdentifier(each) && each.text === node.text && !isKey(each)
  );
  const isDeclared =
    other &&
    more.length === 0 &&
    ts.isVariableDeclaration(other.parent) &&
    other.parent.name === other;
  return isDeclared
    ? literalOf((other.parent as TypeScript.VariableDeclaration).initializer)
    : undefined;
}

interface Insertion {
  at: number;
  text: string;
}

function insertionInto(object: Literal, values: Values): Insertion {
  const file = object.getSourceFile();
  const before = file.text.slice(0, object.getStart());
  const [indent] = /^[ \t]*/.exec(before.slice(before.lastIndexOf('\n') + 1)) as string[];
  const newline = file.text.includes('\r\n') ? '\r\n' : '\n';
  const at = object.getStart() + 1;
  const rest = /^[ \t]*\r?\n/.test(file.text.slice(at)) ? [] : [indent];
  return { at, text: ['', ...linesOf(values, `${indent}  `), ...rest].join(newline) };
}

/** Returns undefined if a key is already set, or could be set by a spread or a computed name. */
function insertionsFor(object: Literal | undefined, values: Values): Insertion[] | undefined {
  const ts = typescript();
  if (!object?.properties.every(({ name }) => name && !ts.isComputedPropertyName(name)))
    return undefined;
  const [missing, found]: [Values, Insertion[]] = [{}, []];
  for (const [key, value] of Object.entries(values)) {
    const property = object.properties.find(
      ({ name }) => (name as TypeScript.Identifier).text === key
    );
    if (!property) {
      missing[key] = value;
      continue;
    }
    const inner = ts.isPropertyAssignment(property) ? property.initializer : property.name;
    const inside = isRecord(value) && insertionsFor(literalOf(inner), value);
    if (!inside) return undefined;
    found.push(...inside);
  }
  return Object.keys(missing).length > 0 ? [...found, insertionInto(object, missing)] : found;
}

/** The source of a config file with these values added, or undefined where that is not safe. */
export function withValues(path: string, source: string, values: Values): string | undefined {
  const ts = typescript();
  const file = ts.createSourceFile(path, source, ts.ScriptTarget.Latest, true);
  return insertionsFor(literalOf(exported(file)), values)
    ?.sort((a, b) => b.at - a.at)
    .reduce((text, { at, text: added }) => text.slice(0, at) + added + text.slice(at), source);
}
