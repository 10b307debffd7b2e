// A quick look at a bundle for slips that spoil a run in silence. It only says whether the compiler, which takes
// seconds to load, has anything to look at. A false suspicion costs only that time.
import type { AnyNode } from 'acorn';
import { dropsAWait } from './dropped-calls.js';
import { nameOf, nodesOf, parseModule } from './tree.js';

/** What a loop might poll in the hope that time passes. */
const POLLED = ['busy', 'idle', 'sigLevel', 'transmitting', 'now', 'localTime'];
const WAYS_OUT = ['BreakStatement', 'ReturnStatement', 'ThrowStatement'];

export function hasSuspect(code: string): boolean {
  const tree = parseModule(code);
  return (
    !!tree && (dropsAWait(tree) || [...tree.keys()].some((node) => isUnseeded(node) || mayNeverEnd(node)))
  );
}

const isUnseeded = (node: AnyNode): boolean =>
  node.type === 'MemberExpression' && nameOf(node.object) === 'Math' && nameOf(node) === 'random';

/** A loop without a `yield` that polls the simulation, or has no way out. */
function mayNeverEnd(loop: AnyNode): boolean {
  if (loop.type !== 'WhileStatement' && loop.type !== 'DoWhileStatement' && loop.type !== 'ForStatement')
    return false;
  const parts = [...nodesOf(loop).keys()];
  if (parts.some(({ type }) => type === 'YieldExpression')) return false;
  if (!loop.test || loop.test.type === 'Literal') return !parts.some(({ type }) => WAYS_OUT.includes(type));
  return [...nodesOf(loop.test).keys()].some((node) => POLLED.includes(nameOf(node) ?? ''));
}
