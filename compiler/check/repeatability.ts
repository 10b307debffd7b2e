// What makes two runs with one seed differ.
import { ts } from 'ts-morph';
import type { Analysis } from '../analysis.js';
import { find, functionOf, isNode, isAsync, isFunction, isMember, isVariable, isWritten } from '../syntax.js';
import { lastName, textOf, unwrap, wrapped } from '../syntax.js';
import type { Mistake } from './rule.js';

const RANDOM = {
  rule: 'unseeded-random',
  problem: "ignores the run's seed, so the run cannot be repeated",
  fix: 'Draw from station.random, or in a hook from the random that it is given.',
};
const CLOCK = {
  rule: 'wall-clock',
  problem: 'reads real time, which differs from run to run',
  fix: 'Use station.now, the simulated time in seconds.',
};
const DEFERRED = {
  rule: 'real-time-wait',
  problem: 'waits in real time, and the simulation does not wait with it',
  fix: 'Use yield* timer(seconds), or spawn a process that does.',
};

const GLOBALS: [pattern: RegExp, offence: typeof RANDOM][] = [
  [/^(Math\.random|crypto\.(random\w+|getRandomValues))$/, RANDOM],
  [/^(Date\.now|performance\.now|process\.(hrtime|uptime)|new Date(\(\))?|Date\(\))$/, CLOCK],
  [/^(setTimeout|setInterval|setImmediate|queueMicrotask|process\.nextTick)$/, DEFERRED],
];

export const MUTATORS = new Set(
  'push pop shift unshift splice sort reverse fill set add delete clear'.split(' '),
);
const COLLECTION = /^(\w*Array|Map|Set)$/;

export function* unrepeatable(analysis: Analysis): Iterable<Mistake> {
  const functions = analysis.findAll(isFunction);
  const named = (pattern: RegExp): ts.Node[] =>
    functions.filter((node) => pattern.test(ts.getNameOfDeclaration(node)?.getText() ?? ''));
  const processes = analysis.processes();

  for (const code of analysis.withCallees(...processes, ...named(/^RFC_/))) {
    const reported = new Set<ts.Symbol>();
    for (const node of find(code, isNode)) {
      yield* realWorld(node, analysis);
      const state = moduleState(node, analysis);
      if (!state || reported.has(state)) continue;
      reported.add(state);
      yield {
        node,
        rule: 'module-state',
        message: `${state.name} outlives the run and changes, so each run starts from what the last one left.`,
        fix: 'Create it in setup and pass it to the process, or make it a field of the channel.',
      };
    }
  }
  // A setup may well time itself, but what it draws shapes the run.
  const setups = named(/^setup$/).filter((node) =>
    ts.findAncestor(node, (call) => ts.isCallExpression(call) && lastName(call.expression) === 'scenario'),
  );
  for (const code of analysis.withCallees(...setups)) {
    for (const node of find(code, isNode))
      yield* realWorld(node, analysis).filter(({ rule }) => rule === RANDOM.rule);
  }
}

function realWorld(node: ts.Node, analysis: Analysis): Mistake[] {
  const report = (what: string, { rule, problem, fix }: typeof RANDOM, at = node): Mistake[] => [
    { node: at, rule, message: `${what} ${problem}.`, fix },
  ];
  if (ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword)
    return report('await', DEFERRED);
  if (isFunction(node) && isAsync(node) && !/\bawait\b/.test(node.body.getText()))
    return report('An async function', DEFERRED, node.getFirstToken());
  const root = ts.isPropertyAccessExpression(node) || ts.isCallOrNewExpression(node) ? node.expression : node;
  if (!isVariable(root) || node.getWidth() > 30) return [];
  const text = textOf(node);
  const offence = GLOBALS.find(([pattern]) => pattern.test(text))?.[1];
  const isAuthors = analysis
    .symbolAt(root)
    ?.declarations?.some((origin) => !origin.getSourceFile().isDeclarationFile);
  return offence && !isAuthors ? report(text, offence) : [];
}

/** The module's variable or the static field that this names, if it changes while runs go on. */
function moduleState(node: ts.Node, analysis: Analysis): ts.Symbol | undefined {
  if (!isVariable(node) && !ts.isPropertyAccessExpression(node)) return undefined;
  const symbol = analysis.symbolAt(node);
  const origin = symbol?.valueDeclaration;
  if (!origin || !analysis.files.has(origin.getSourceFile()) || functionOf(origin)) return undefined;
  const modifiers = ts.getCombinedModifierFlags(origin);
  if (modifiers & ts.ModifierFlags.Ambient) return undefined;
  const isStatic = ts.isPropertyDeclaration(origin) && modifiers & ts.ModifierFlags.Static;
  if (!isStatic && !ts.isVariableDeclaration(origin) && !ts.isBindingElement(origin)) return undefined;
  const changes =
    isChanged(node, analysis) ||
    analysis.usesOf(symbol).some((use) => functionOf(use) && isChanged(use, analysis)) ||
    analysis.derivesFrom(analysis.checker.getTypeOfSymbol(symbol), 'Mailbox');
  return changes ? symbol : undefined;
}

/** Whether this use assigns to the value or to a part of it, or changes a collection in it. */
function isChanged(use: ts.Node, analysis: Analysis): boolean {
  if (isWritten(use)) return true;
  const { parent } = wrapped(use);
  if (!isMember(parent) || unwrap(parent.expression) !== use) return false;
  if (!ts.isCallExpression(parent.parent) || parent.parent.expression !== parent)
    return isChanged(parent, analysis);
  const owner = analysis.checker.getTypeAtLocation(use).getNonNullableType().getSymbol()?.name ?? '';
  return MUTATORS.has(lastName(parent) ?? '') && COLLECTION.test(owner);
}
