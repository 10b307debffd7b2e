// The paths between a generator's waits, as a graph.
import { ts } from 'ts-morph';
import { isLoop, unwrap, type GeneratorNode } from './syntax.js';
import { jumpTarget, waits } from './waits.js';

/** A `yield` or `yield*`. `onError` is where an error thrown into it is caught, if it is. */
export interface Wait {
  readonly kind: 'wait';
  readonly node: ts.YieldExpression;
  readonly next: Point;
  readonly onError: Point | undefined;
}

/** A two-way branch: on a condition, on `node === equals` in a switch, or on whether `node` has another item. */
export interface Test {
  readonly kind: 'test' | 'item';
  readonly node: ts.Expression;
  readonly equals?: ts.Expression;
  /** Set on the last case of a switch without a default. */
  readonly lastCase?: boolean;
  readonly yes: Point;
  readonly no: Point;
}

/** The head of a loop, or the start of a labelled statement. */
export interface Mark {
  readonly kind: 'mark';
  readonly node: ts.IterationStatement | ts.LabeledStatement;
  next: Point;
}

export type Point =
  | Wait
  | Test
  | Mark
  /** The end of an expression or declaration, after any waits in it. */
  | { readonly kind: 'act'; readonly node: ts.Node; readonly next: Point }
  | { readonly kind: 'end' | 'failure' };

/** Where each way out of a statement leads. */
interface Exits {
  readonly jump: (statement: ts.BreakOrContinueStatement) => Point;
  readonly return: () => Point;
  readonly throw: () => Point;
  readonly catches: boolean;
}

export const END: Point = { kind: 'end' };
const FAILURE: Point = { kind: 'failure' };

/** The first point of a generator. A `finally` block appears once for each way through it. */
export const flowOf = ({ body }: GeneratorNode): Point =>
  statement(body, END, { jump: () => FAILURE, return: () => END, throw: () => FAILURE, catches: false });

export function successors(point: Point): Point[] {
  if ('yes' in point) return [point.yes, point.no];
  if (point.kind === 'wait' && point.onError) return [point.next, point.onError];
  return 'next' in point ? [point.next] : [];
}

/** `starts`, and all points that can be reached from them. */
export function reachable(...starts: Point[]): Set<Point> {
  const points = new Set(starts);
  for (const point of points) for (const next of successors(point)) points.add(next);
  return points;
}

const sequence = (nodes: readonly ts.Statement[], next: Point, exits: Exits): Point =>
  nodes.reduceRight((after, node) => statement(node, after, exits), next);

function statement(node: ts.Statement | undefined, next: Point, exits: Exits): Point {
  if (!node) return next;
  if (ts.isBlock(node)) return sequence(node.statements, next, exits);
  if (ts.isExpressionStatement(node)) return act(node.expression, next, exits);
  if (ts.isVariableStatement(node)) return act(node.declarationList, next, exits);
  if (ts.isReturnStatement(node)) return act(node.expression, exits.return(), exits);
  if (ts.isThrowStatement(node)) return act(node.expression, exits.throw(), exits);
  if (ts.isBreakOrContinueStatement(node)) return exits.jump(node);
  if (isLoop(node)) return loop(node, next, exits);
  if (ts.isSwitchStatement(node)) return choice(node, next, exits);
  if (ts.isTryStatement(node)) return attempt(node, next, exits);
  if (ts.isLabeledStatement(node))
    return { kind: 'mark', node, next: statement(node.statement, next, targeting(node, exits, next)) };
  if (!ts.isIfStatement(node)) return next;
  const [yes, no] = [node.thenStatement, node.elseStatement].map((arm) => statement(arm, next, exits));
  return test(node.expression, yes, no, exits);
}

const targeting = (node: ts.Node, exits: Exits, breakTo: Point, continueTo = breakTo): Exits => ({
  ...exits,
  jump(jump) {
    if (jumpTarget(jump) !== node) return exits.jump(jump);
    return ts.isBreakStatement(jump) ? breakTo : continueTo;
  },
});

function loop(node: ts.IterationStatement, next: Point, exits: Exits): Point {
  const head: Mark = { kind: 'mark', node, next };
  const body = (again: Point): Point => statement(node.statement, again, targeting(node, exits, next, again));
  if (ts.isForOfStatement(node) || ts.isForInStatement(node)) {
    head.next = {
      kind: 'item',
      node: node.expression,
      yes: act(node.initializer, body(head), exits),
      no: next,
    };
    return act(node.expression, head, exits);
  }
  if (ts.isForStatement(node)) {
    const pass = body(act(node.incrementor, head, exits));
    head.next = node.condition ? test(node.condition, pass, next, exits) : pass;
    return act(node.initializer, head, exits);
  }
  const { expression } = node as ts.WhileStatement | ts.DoStatement;
  head.next = ts.isDoStatement(node)
    ? body(test(expression, head, next, exits))
    : test(expression, body(head), next, exits);
  return head;
}

function choice(node: ts.SwitchStatement, next: Point, exits: Exits): Point {
  const { clauses } = node.caseBlock;
  const inner = targeting(node, exits, next);
  const starts: Point[] = [];
  for (let i = clauses.length - 1; i >= 0; i--)
    starts[i] = sequence(clauses[i].statements, starts[i + 1] ?? next, inner);
  const fallback = clauses.findIndex(ts.isDefaultClause);
  const tests = clauses.reduceRight((no: Point, clause, i): Point => {
    if (!ts.isCaseClause(clause)) return no;
    const [equals, lastCase] = [clause.expression, fallback < 0 && i === clauses.length - 1];
    return waitsIn(
      equals,
      { kind: 'test', node: node.expression, equals, lastCase, yes: starts[i], no },
      exits,
    );
  }, starts[fallback] ?? next);
  return act(node.expression, tests, exits);
}

function attempt({ tryBlock, catchClause, finallyBlock }: ts.TryStatement, next: Point, outer: Exits): Point {
  const copies = new Map<Point, Point>();
  const via = (onward: Point): Point => {
    if (!copies.has(onward)) copies.set(onward, statement(finallyBlock, onward, outer));
    return copies.get(onward)!;
  };
  const exits: Exits = {
    jump: (jump) => via(outer.jump(jump)),
    return: () => via(outer.return()),
    throw: () => via(outer.throw()),
    catches: outer.catches,
  };
  if (!catchClause) return statement(tryBlock, via(next), exits);
  const handler = statement(catchClause.block, via(next), exits);
  return statement(tryBlock, via(next), { ...exits, throw: () => handler, catches: true });
}

function act(node: ts.Node | undefined, next: Point, exits: Exits): Point {
  if (!node) return next;
  if (ts.isVariableDeclarationList(node))
    return node.declarations.reduceRight((after, declaration) => act(declaration, after, exits), next);
  return waitsIn(node, { kind: 'act', node, next }, exits);
}

function test(condition: ts.Expression, yes: Point, no: Point, exits: Exits): Point {
  const node = unwrap(condition);
  if (node.kind === ts.SyntaxKind.TrueKeyword || (ts.isNumericLiteral(node) && node.text !== '0')) return yes;
  if (node.kind === ts.SyntaxKind.FalseKeyword) return no;
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.ExclamationToken)
    return test(node.operand, no, yes, exits);
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.getText();
    if (operator === '&&') return test(node.left, test(node.right, yes, no, exits), no, exits);
    if (operator === '||') return test(node.left, yes, test(node.right, yes, no, exits), exits);
  }
  return waitsIn(node, { kind: 'test', node, yes, no }, exits);
}

/** The waits inside an expression, in the order of evaluation. */
function waitsIn(node: ts.Node, next: Point, exits: Exits): Point {
  if (!waits(node)) return next;
  if (ts.isYieldExpression(node)) {
    const wait: Wait = { kind: 'wait', node, next, onError: exits.catches ? exits.throw() : undefined };
    return node.expression ? waitsIn(node.expression, wait, exits) : wait;
  }
  if (ts.isConditionalExpression(node))
    return test(
      node.condition,
      waitsIn(node.whenTrue, next, exits),
      waitsIn(node.whenFalse, next, exits),
      exits,
    );
  if (ts.isBinaryExpression(node) && waits(node.right)) {
    const right = waitsIn(node.right, next, exits);
    const operator = node.operatorToken.getText();
    if (operator.startsWith('&&')) return test(node.left, right, next, exits);
    if (/^(\|\||\?\?)/.test(operator)) return test(node.left, next, right, exits);
  }
  const children: ts.Node[] = [];
  node.forEachChild((child) => void children.push(child));
  return children.reduceRight((after, child) => waitsIn(child, after, exits), next);
}
