import { ts } from 'ts-morph';
import { suggest } from '../../runtime/errors.js';
import type { Analysis } from '../analysis.js';
import { reachable, successors } from '../flow.js';
import { find, functionOf, isAssignment, isGenerator, isWithin, lastName, wrapped } from '../syntax.js';
import type { Mistake } from './rule.js';

const FOLLOWED_EVENTS = ['BERROR', 'INTLOW', 'INTHIGH'];

/** Members of a channel that look like hooks and are none. */
export function* misspeltHooks(analysis: Analysis): Iterable<Mistake> {
  for (const channel of analysis.findAll(ts.isClassLike)) {
    const parent = channel.heritageClauses?.find(({ token }) => token === ts.SyntaxKind.ExtendsKeyword)
      ?.types[0];
    const base = parent && analysis.checker.getTypeAtLocation(parent);
    if (!base || !analysis.derivesFrom(base, 'RFChannel')) continue;
    const hooks = base.getProperties().flatMap(({ name }) => (/^RFC_[a-z]{3}$/.test(name) ? name : []));
    for (const { name: node } of channel.members) {
      if (!node || !ts.isIdentifier(node) || base.getProperty(node.text)) continue;
      const nearHook =
        /^(rfc|rcf|frc|rf|fc|rc)_?[a-z]{3}$/i.test(node.text) &&
        hooks.includes(`RFC_${node.text.slice(-3).toLowerCase()}`);
      if (!nearHook && !/^RFC_/i.test(node.text)) continue;
      const meant = hooks.find((hook) => node.text.toLowerCase().startsWith(hook.toLowerCase()));
      const fix = suggest(meant ?? node.text, hooks);
      yield {
        node,
        rule: 'unknown-hook',
        message: `${node.text} is not a hook, so the channel never calls it.`,
        fix,
      };
    }
  }
}

/** Waits that concern the followed frame, in a process that cannot have followed one by then. */
export function* unfollowedWaits(analysis: Analysis): Iterable<Mistake> {
  const calls = analysis.findAll(ts.isCallExpression);
  const follows = (node: ts.Node): boolean =>
    [...analysis.withCallees(node)].some((code) =>
      find(code, ts.isCallExpression).some(({ expression }) => lastName(expression) === 'follow'),
    );
  const mayBeFollowing = (node: ts.Node, seen: ts.Node[]): boolean => {
    const owner = functionOf(node);
    if (!owner || !isGenerator(owner)) return true;
    if (seen.includes(owner)) return false;
    const points = [...reachable(analysis.flow(owner))];
    const following = points.filter(
      (point) => 'node' in point && point.kind !== 'mark' && follows(point.node),
    );
    for (const point of reachable(...following.flatMap(successors)))
      if (point.kind === 'wait' && isWithin(node, point.node)) return true;
    // A sub-protocol may rely on its caller.
    return calls.some((call) => analysis.calleeOf(call) === owner && mayBeFollowing(call, [...seen, owner]));
  };

  for (const process of analysis.processes()) {
    for (const point of reachable(analysis.flow(process))) {
      if (point.kind !== 'wait' || !point.node.expression) continue;
      for (const { node, event = '' } of analysis.branches(point.node.expression)) {
        if (!FOLLOWED_EVENTS.includes(event) || mayBeFollowing(point.node, [])) continue;
        yield {
          node,
          rule: 'missing-follow',
          message: `${event} concerns the frame that the radio follows, and no follow() comes before this wait.`,
          fix: 'Call radio.follow(packet) first, with the packet of a BOT wake-up.',
        };
      }
    }
  }
}

/** Negative numbers in places that take milliwatts. */
export function* negativePowers(analysis: Analysis): Iterable<Mistake> {
  const isCandidate = (node: ts.Node): node is ts.Expression =>
    ts.isPrefixUnaryExpression(node) || ts.isIdentifier(node);
  for (const node of analysis.findAll(isCandidate)) {
    const definition = analysis.definition(node);
    const value = ts.isPrefixUnaryExpression(definition) ? analysis.constant(definition) : undefined;
    if (typeof value !== 'number' || value >= 0 || !takesPower(node, analysis)) continue;
    yield {
      node,
      rule: 'negative-power',
      message: `Powers are in milliwatts, and ${value} mW is not a power.`,
      fix: `For a figure in dBm, write dBm(${node.getText()}).`,
    };
  }
}

function takesPower(value: ts.Expression, analysis: Analysis): boolean {
  const { checker } = analysis;
  const node = wrapped(value);
  const { parent } = node;
  const isPower = (symbol: ts.Symbol | undefined): boolean =>
    symbol !== undefined && meansMilliwatts(symbol, checker);
  const givesPower = (other: ts.Expression): boolean => {
    const source = analysis.definition(other);
    if (ts.isYieldExpression(source) || ts.isBinaryExpression(source)) return false;
    const name = ts.isCallExpression(source) ? source.expression : source;
    return lastName(name) === 'dBm' || isPower(analysis.symbolAt(name));
  };

  if (ts.isPropertyAssignment(parent) || ts.isShorthandPropertyAssignment(parent)) {
    if (ts.isPropertyAssignment(parent) && parent.initializer !== node) return false;
    const options = checker.getContextualType(parent.parent)?.getNonNullableType();
    return isPower(options?.getProperty(parent.name.getText()));
  }
  if (isAssignment(parent))
    return parent.operatorToken.getText() === '=' && parent.right === node && givesPower(parent.left);
  if (ts.isBinaryExpression(parent))
    return (
      /^[<>]=?$/.test(parent.operatorToken.getText()) &&
      givesPower(parent.left === node ? parent.right : parent.left)
    );
  if (!ts.isCallOrNewExpression(parent)) return false;
  const index = parent.arguments?.findIndex((argument) => argument === node) ?? -1;
  return isPower(checker.getResolvedSignature(parent)?.parameters[index]);
}

/** The unit is not in the type, but every export documents it. A parameter shares its function's comment. */
function meansMilliwatts(symbol: ts.Symbol, checker: ts.TypeChecker): boolean {
  const { name, valueDeclaration: origin } = symbol;
  if (/dbm?$/i.test(name)) return false;
  if (name === 'milliwatts') return true;
  const documented =
    origin && ts.isParameter(origin) && /power|level|threshold|noise|sensitivity/i.test(name)
      ? origin.parent.name
      : undefined;
  const comment = ((documented && checker.getSymbolAtLocation(documented)) ?? symbol).getDocumentationComment(
    checker,
  );
  const text = ts.displayPartsToString(comment);
  return /\bmilliwatts\b|\bmW\b/.test(text) && !/\bin dBm\b/i.test(text);
}
