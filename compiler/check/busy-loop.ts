// Simulated time stands still until a process waits. A pass of a loop that does not wait is harmless only if it
// changes something that the loop's decisions depend on, as a count, a search or the draining of a queue does.
import { ts } from 'ts-morph';
import type { Analysis } from '../analysis.js';
import { reachable, type Mark, type Point, type Test } from '../flow.js';
import { find, isNode, isAssignment, isFunction, isLoop, isMember, isVariable, isWithin } from '../syntax.js';
import { isWritten, lastName, textOf, unwrap, wrapped } from '../syntax.js';
import type { Mistake } from './rule.js';

/** Library methods that change nothing. */
const QUERIES = new Set(
  `busy idle sigLevel peek distanceTo has get at includes indexOf some every find findIndex filter map slice
  ms us dB dBm toDB toDBm abs min max floor ceil round sqrt log exp pow isFinite isNaN`.split(/\s+/),
);
/** Library methods that change nothing when they return nothing. */
const TAKERS = new Set(['take', 'shift', 'pop']);
/** How many points one loop's search may visit. Paths can be exponentially many. */
const BUDGET = 20_000;

/** A point on a path, with the way that it went if it is a test. */
type Visit = readonly [point: Point, outcome?: boolean];

export function* busyLoops(analysis: Analysis): Iterable<Mistake> {
  for (const process of analysis.processes()) {
    for (const head of reachable(analysis.flow(process))) {
      if (head.kind !== 'mark' || !isLoop(head.node)) continue;
      const pass = idlePass(head, analysis);
      if (!pass) continue;
      const when = decisions(pass).map(([test, outcome]) => `${questionOf(test)} is ${outcome}`);
      yield {
        node: head.node.getFirstToken()!,
        rule: 'busy-loop',
        message:
          `This loop can go round without waiting${when.length > 0 ? `, when ${when.join(' and ')}` : ''}. ` +
          'Time stands still until a process waits, so it would never end.',
        fix: 'Wait on every path through it, for a timer or for the event that changes the condition.',
      };
    }
  }
}

const questionOf = ({ node, equals }: Test): string =>
  textOf(node) + (equals ? ` === ${textOf(equals)}` : '');

const decisions = (path: readonly Visit[]): [Test, boolean][] =>
  path.flatMap(([point, outcome]) => (point.kind === 'test' ? [[point, outcome!]] : []));

/** A way round the loop with no wait, after which it would go the same way again. */
function idlePass(head: Mark, analysis: Analysis): Visit[] | undefined {
  let budget = BUDGET;
  const search = (point: Point, path: Visit[]): Visit[] | undefined => {
    if (point === head) return makesProgress(path, head.node, analysis) ? undefined : path;
    if (budget-- < 0 || !('node' in point) || !isWithin(point.node, head.node)) return undefined;
    if (point.kind === 'wait' || path.some(([visited]) => visited === point)) return undefined;
    // A collection that is waited on item by item is taken to have items.
    if (point.kind === 'item') return waitsInside(point) ? undefined : search(point.no, [...path, [point]]);
    if (!('yes' in point)) return search(point.next, [...path, [point]]);
    const earlier = decisions(path).find(([test]) => questionOf(test) === questionOf(point))?.[1];
    const go = (outcome: boolean): Visit[] | undefined =>
      earlier === !outcome ? undefined : search(outcome ? point.yes : point.no, [...path, [point, outcome]]);
    return go(true) ?? (isExhaustive(point, analysis) ? undefined : go(false));
  };
  return search(head.next, []);
}

const waitsInside = ({ node }: Test): boolean =>
  find(node.parent, ts.isYieldExpression, isFunction).length > 0;

/** Whether the types leave this test no way to fail: it is the last of the cases of a union. */
function isExhaustive({ node, equals, lastCase }: Test, { checker }: Analysis): boolean {
  if (!equals) {
    const compares = ts.isBinaryExpression(node) && node.operatorToken.getText() === '===';
    if (!compares) return false;
    const [left, right] = [node.left, node.right].map((side) => checker.getTypeAtLocation(side));
    return left.isLiteral() && right.isLiteral() && left.value === right.value;
  }
  if (!lastCase) return false;
  const type = checker.getTypeAtLocation(node);
  const cases = (equals.parent.parent as ts.CaseBlock).clauses.length;
  return type.isUnion() ? type.types.length <= cases : type.isLiteral();
}

function makesProgress(path: Visit[], loop: ts.Node, analysis: Analysis): boolean {
  const parts = (node: ts.Node): ts.Node[] => find(node, isNode);
  const executed = path.flatMap(([point]) => {
    if (point.kind === 'item') return parts(point.node.parent);
    return point.kind === 'act' || point.kind === 'test' ? parts(point.node) : [];
  });

  // What the decisions read, through any variables that each pass declares anew.
  const read = new Set(
    decisions(path).flatMap(([{ node, equals }]) => [node, equals ?? node].flatMap(parts)),
  );
  const lasting = new Set<ts.Symbol | undefined>();
  for (const node of read) {
    const symbol = isVariable(node) ? analysis.symbolAt(node) : undefined;
    if (!symbol) continue;
    const declaration = ts.findAncestor(symbol.valueDeclaration, ts.isVariableDeclaration);
    if (!declaration || !isWithin(declaration, (loop as ts.IterationStatement).statement))
      lasting.add(symbol);
    else if (analysis.usesOf(symbol).some(isWritten)) return true;
    else for (const part of parts(declaration)) read.add(part);
  }
  const readsState = [...read].some((node) => isMember(node) || ts.isCallExpression(node));
  const exposed = readsState || [...lasting].some((symbol) => analysis.isWrittenFromAfar(symbol!));
  const readsFreely = [...read].some((node) => ts.isCallExpression(node) && analysis.calleeOf(node));

  return executed.some((node) => {
    if (ts.isCallOrNewExpression(node))
      return (
        exposed &&
        !changesNothing(node, analysis) &&
        !cameUpEmpty(node, path) &&
        !onlyRecords(node, read, analysis)
      );
    if (isMember(node)) return readsState && isWritten(node);
    return isVariable(node) && isWritten(node) && (readsFreely || lasting.has(analysis.symbolAt(node)));
  });
}

function changesNothing(call: ts.CallExpression | ts.NewExpression, analysis: Analysis): boolean {
  const callee = analysis.calleeOf(call);
  if (!callee) return QUERIES.has(lastName(call.expression) ?? '');
  return [...analysis.withCallees(callee)].every((code) =>
    find(code, isNode).every((node) => {
      if (ts.isCallOrNewExpression(node))
        return analysis.calleeOf(node) !== undefined || changesNothing(node, analysis);
      return !isWritten(node);
    }),
  );
}

/** Whether the call prints or counts something that the decisions do not look at. */
function onlyRecords(
  { expression }: ts.CallExpression | ts.NewExpression,
  read: Set<ts.Node>,
  analysis: Analysis,
): boolean {
  if (!ts.isPropertyAccessExpression(expression)) return false;
  const owner = analysis.checker.getTypeAtLocation(expression.expression).getSymbol()?.name ?? '';
  const records =
    ['Console', 'Counter', 'Sample', 'Gauge'].includes(owner) || expression.name.text === 'report';
  return (
    records && ![...read].some((node) => ts.isPropertyAccessExpression(node) && node.name.text === 'value')
  );
}

/** Whether the call takes from a queue, and the path is the one on which there was nothing to take. */
function cameUpEmpty(call: ts.CallExpression | ts.NewExpression, path: Visit[]): boolean {
  if (!TAKERS.has(lastName(call.expression) ?? '')) return false;
  const { parent } = wrapped(call);
  const result = ts.isVariableDeclaration(parent) ? parent.name : isAssignment(parent) ? parent.left : call;
  const name = textOf(result);
  return decisions(path).some(([{ node }, outcome]) => {
    const question = textOf(unwrap(node)).replace(/ ([!=])==? (undefined|null)$/, ' $1');
    return outcome ? question === `${name} =` : question === name || question === `${name} !`;
  });
}
