import { ts } from 'ts-morph';
import type { Analysis } from '../analysis.js';
import { find, functionOf, isGenerator, isLoop, lastName, wrapped } from '../syntax.js';
import type { Mistake } from './rule.js';

/** Requests that are never yielded, and sub-protocols that are called without `yield*`. */
export function* unyielded(analysis: Analysis): Iterable<Mistake> {
  for (const file of analysis.files) {
    for (const node of find(file, ts.isCallExpression)) {
      const user = wrapped(node).parent;
      const owner = functionOf(node);
      const canWait = owner !== undefined && isGenerator(owner);
      const plainYield = ts.isYieldExpression(user) && !user.asteriskToken;
      const wasted = isWasted(node, analysis);
      if (!wasted && !plainYield && !(canWait && ts.isReturnStatement(user))) continue;

      const call = `${lastName(node.expression) ?? 'this call'}()`;
      const fix = canWait
        ? 'Put yield* before it.'
        : 'Only a generator can wait. Move it into one, and put yield* before it.';
      if (wasted && analysis.isRequest(node)) {
        const message = `${call} builds a request, which does nothing until it is yielded.`;
        yield { node, rule: 'unyielded-request', message, fix };
      } else if (analysis.isRoutine(node) && (wasted || isProcessCall(node, owner!, analysis))) {
        yield {
          node,
          rule: 'missing-yield-star',
          message: `${call} is a sub-protocol, and without yield* none of it runs.`,
          fix: plainYield ? 'Write yield*, with the star.' : `${fix} To run it alongside, use station.spawn.`,
        };
      }
    }
  }
}

function isProcessCall(call: ts.CallExpression, owner: ts.Node, analysis: Analysis): boolean {
  if (analysis.checker.getTypeAtLocation(call).aliasSymbol?.name === 'Process') return true;
  const parties = [owner, analysis.calleeOf(call)];
  return parties.some(
    (party) => party && analysis.processesIn(party.getSourceFile()).some((node) => node === party),
  );
}

/** Whether the value is dropped, or only tested, which an object always passes, or taken for the result of the wait. */
function isWasted(value: ts.Node, analysis: Analysis, depth = 0): boolean {
  const node = wrapped(value);
  const { parent } = node;
  const passedOn = (to: ts.Node): boolean => depth < 10 && isWasted(to, analysis, depth + 1);
  if (ts.isExpressionStatement(parent) || ts.isAwaitExpression(parent) || ts.isIfStatement(parent))
    return true;
  if (isLoop(parent)) return !ts.isForOfStatement(parent);
  if (ts.isPrefixUnaryExpression(parent) || ts.isVoidExpression(parent)) return true;
  if (ts.isConditionalExpression(parent)) return parent.condition === node || passedOn(parent);
  const lacks = (name: ts.Node): boolean =>
    analysis.checker.getTypeAtLocation(node).getNonNullableType().getProperty(name.getText()) === undefined;
  if (ts.isPropertyAccessExpression(parent)) return lacks(parent.name);
  if (ts.isVariableDeclaration(parent) && ts.isObjectBindingPattern(parent.name))
    return parent.name.elements.every(({ propertyName, name }) => lacks(propertyName ?? name));
  if (ts.isBinaryExpression(parent) && /^[!=]==?$/.test(parent.operatorToken.getText()))
    return [parent.left, parent.right].some(ts.isStringLiteral);
  if (ts.isBinaryExpression(parent))
    return ['&&', '||', '??', ','].includes(parent.operatorToken.getText()) && passedOn(parent);
  if (ts.isArrowFunction(parent)) {
    if (!ts.isCallExpression(parent.parent)) return false;
    const [expected] = analysis.checker.getContextualType(parent)?.getCallSignatures() ?? [];
    const isListener = expected !== undefined && (expected.getReturnType().flags & ts.TypeFlags.Void) !== 0;
    return isListener || lastName(parent.parent.expression) === 'forEach';
  }
  if (!ts.isVariableDeclaration(parent) || !ts.isIdentifier(parent.name)) return false;
  if (ts.getCombinedModifierFlags(parent) & ts.ModifierFlags.Export) return false;
  const symbol = analysis.symbolAt(parent.name);
  return symbol !== undefined && analysis.usesOf(symbol).every(passedOn);
}
