import { ts } from 'ts-morph';

export type FunctionNode = ts.FunctionLikeDeclaration & { readonly body: ts.ConciseBody };
export type GeneratorNode = FunctionNode & { readonly body: ts.Block };

export const isFunction = (node: ts.Node): node is FunctionNode =>
  ts.isFunctionLike(node) && 'body' in node && node.body !== undefined;

export const isGenerator = (node: ts.Node): node is GeneratorNode =>
  isFunction(node) && node.asteriskToken !== undefined;

export const isAsync = (node: FunctionNode): boolean =>
  (ts.getCombinedModifierFlags(node) & ts.ModifierFlags.Async) !== 0;

export const isLoop = (node: ts.Node): node is ts.IterationStatement => ts.isIterationStatement(node, false);

export const isAssignment = (node: ts.Node): node is ts.AssignmentExpression<ts.AssignmentOperatorToken> =>
  ts.isBinaryExpression(node) &&
  node.operatorToken.kind >= ts.SyntaxKind.FirstAssignment &&
  node.operatorToken.kind <= ts.SyntaxKind.LastAssignment;

export const isMember = (node: ts.Node): node is ts.AccessExpression =>
  ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);

export const isWithin = (node: ts.Node, outer: ts.Node): boolean =>
  ts.findAncestor(node, (ancestor) => ancestor === outer) !== undefined;

export const functionOf = (node: ts.Node): FunctionNode | undefined =>
  ts.findAncestor(node.parent, isFunction);

/** Parentheses, type assertions and type arguments, which do nothing at run time. */
export const isWrapper = (node: ts.Node): node is ts.Expression & { readonly expression: ts.Expression } =>
  ts.isParenthesizedExpression(node) ||
  ts.isAssertionExpression(node) ||
  ts.isSatisfiesExpression(node) ||
  ts.isNonNullExpression(node) ||
  (ts.isExpressionWithTypeArguments(node) && !ts.isHeritageClause(node.parent));

export const unwrap = (node: ts.Expression): ts.Expression =>
  isWrapper(node) ? unwrap(node.expression) : node;

/** The node with all its wrappers, whose parent is what uses it. */
export const wrapped = (node: ts.Node): ts.Node => (isWrapper(node.parent) ? wrapped(node.parent) : node);

export const isType = (node: ts.Node): boolean =>
  (ts.isTypeNode(node) && !ts.isExpressionWithTypeArguments(node)) ||
  ts.isInterfaceDeclaration(node) ||
  ts.isTypeAliasDeclaration(node);

/** The nodes from `root` down that pass `test`, in source order. Types are left out, and the inside of any `stop`. */
export function find<T extends ts.Node>(
  root: ts.Node,
  test: (node: ts.Node) => node is T,
  stop?: (node: ts.Node) => boolean,
): T[] {
  const found: T[] = [];
  const visit = (node: ts.Node): void => {
    if (isType(node)) return;
    if (test(node)) found.push(node);
    if (!stop?.(node)) node.forEachChild(visit);
  };
  visit(root);
  return found;
}

/** The test that lets `find` give every node. */
export const isNode = (node: ts.Node): node is ts.Node => node !== undefined;

/** Whether an identifier names a variable, and not a property or a label. */
export function isVariable(node: ts.Node): node is ts.Identifier {
  if (!ts.isIdentifier(node)) return false;
  const { parent } = node;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isBindingElement(parent)) return parent.propertyName !== node;
  if (ts.isLabeledStatement(parent) || ts.isBreakOrContinueStatement(parent)) return false;
  if (ts.isMetaProperty(parent)) return false;
  const namesMember =
    ts.isPropertyAccessExpression(parent) || ts.isObjectLiteralElement(parent) || ts.isClassElement(parent);
  return !(namesMember && parent.name === node);
}

export function variableOf(checker: ts.TypeChecker, name: ts.Identifier): ts.Symbol | undefined {
  return ts.isShorthandPropertyAssignment(name.parent) && name.parent.name === name
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
}

/** Whether the expression is assigned to, counted up or down, or deleted. */
export function isWritten(target: ts.Node): boolean {
  const node = wrapped(target);
  const { parent } = node;
  if (isAssignment(parent)) return parent.left === node;
  if (ts.isPrefixUnaryExpression(parent) || ts.isPostfixUnaryExpression(parent))
    return [ts.SyntaxKind.PlusPlusToken, ts.SyntaxKind.MinusMinusToken].includes(parent.operator);
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === node;
  if (ts.isShorthandPropertyAssignment(parent)) return parent.name === node && isWritten(parent.parent);
  if (ts.isPropertyAssignment(parent)) return parent.initializer === node && isWritten(parent.parent);
  if (ts.isSpreadElement(parent) || ts.isSpreadAssignment(parent)) return isWritten(parent.parent);
  if (ts.isArrayLiteralExpression(parent)) return isWritten(parent);
  return ts.isDeleteExpression(parent);
}

export function boundNames(name: ts.BindingName): ts.Identifier[] {
  if (ts.isIdentifier(name)) return [name];
  return name.elements.flatMap((element) => (ts.isBindingElement(element) ? boundNames(element.name) : []));
}

/** The last name in `a.b.c` or `c`. */
export function lastName(expression: ts.Expression): string | undefined {
  const node = unwrap(expression);
  if (ts.isPropertyAccessExpression(node)) return node.name.text;
  return ts.isIdentifier(node) ? node.text : undefined;
}

/** A function's name, with its class if it is a method. */
export function nameOf(fn: FunctionNode): string {
  const name = ts.getNameOfDeclaration(fn)?.getText() ?? '(anonymous)';
  return ts.isClassLike(fn.parent) && fn.parent.name ? `${fn.parent.name.text}.${name}` : name;
}

/** Counted from 1. */
export const lineOf = (node: ts.Node): number =>
  node.getSourceFile().getLineAndCharacterOfPosition(node.getStart()).line + 1;

/** A node's text on one line. */
export const textOf = (node: ts.Node): string => node.getText().replace(/\s+/g, ' ');
