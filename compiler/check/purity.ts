// The engine calls a pure hook only when it needs the answer, so how often depends on who watches the run.
import { ts } from 'ts-morph';
import type { Analysis } from '../analysis.js';
import { find, isNode, isFunction, isMember, isVariable, isWithin, isWritten } from '../syntax.js';
import { lastName, textOf, unwrap, type FunctionNode } from '../syntax.js';
import { MUTATORS } from './repeatability.js';
import type { Mistake } from './rule.js';

const PURE_HOOK = /^RFC_(add|act|erb|erd|xmt)$/;
/** Methods that give a part of their object, and no copy. */
const LOOKUPS = ['get', 'at', 'find', 'stream'];
const CONTAINER = /^(\w*Array|(Weak)?(Map|Set)|Counter|Sample|Gauge|Mailbox)$/;
const HOMES = 'in RFC_att or RFC_eot';

/** State and foreign draws in the hooks that must be pure, and in the author's functions that those call. */
export function* impureHooks(analysis: Analysis): Iterable<Mistake> {
  for (const hook of analysis.findAll(isFunction)) {
    const name = ts.getNameOfDeclaration(hook)?.getText() ?? '';
    if (PURE_HOOK.test(name)) yield* new HookCall(hook, name, analysis).mistakes();
  }
}

class HookCall {
  /** The functions that it runs, each with whether its `this` outlives the call. */
  private readonly reached: Map<FunctionNode, boolean>;

  constructor(
    hook: FunctionNode,
    private readonly name: string,
    private readonly analysis: Analysis,
  ) {
    this.reached = new Map([[hook, true]]);
  }

  *mistakes(): Iterable<Mistake> {
    for (const [code] of this.reached) {
      for (const node of find(code.body, isNode)) {
        if (this.changesState(node, code))
          yield this.mistake(node, 'changes state', `Keep state ${HOMES}, and only read it here.`);
        if (!ts.isCallExpression(node)) continue;
        const owner = isMember(node.expression) ? node.expression.expression : undefined;
        const used = owner && lastName(node.expression) !== 'stream' ? [owner] : [];
        for (const stream of [...used, ...node.arguments].filter((it) => this.isForeignStream(it, code))) {
          const fix = `Draw only from the random of the hook's argument. Keep state, and other draws, ${HOMES}.`;
          yield this.mistake(stream, "draws from a stream that is not its argument's", fix);
        }
        const callee = this.analysis.calleeOf(node);
        if (callee && ![...this.reached.keys()].some((known) => isWithin(callee, known)))
          this.reached.set(callee, owner !== undefined && this.outlives(owner, code));
      }
    }
  }

  private mistake(node: ts.Node, offence: string, fix: string): Mistake {
    const message =
      `${this.name} must be pure, but ${textOf(node)} ${offence}. ` +
      'The hook is called only when needed, so results would depend on --losses, --trace and --report.';
    return { node, rule: 'impure-hook', message, fix };
  }

  private changesState(node: ts.Node, code: FunctionNode): boolean {
    if (isVariable(node)) return isWritten(node) && this.isOuter(node);
    if (!isMember(node) || !this.outlives(node.expression, code)) return false;
    if (isWritten(node)) return true;
    const method = lastName(node) ?? '';
    const owner = this.analysis.checker.getTypeAtLocation(node.expression).getNonNullableType().getSymbol();
    return (MUTATORS.has(method) || method === 'put') && CONTAINER.test(owner?.name ?? '');
  }

  private isForeignStream(node: ts.Expression, code: FunctionNode): boolean {
    if (!this.isA(node, 'Random')) return false;
    const viaStation = find(this.analysis.definition(node), ts.isPropertyAccessExpression).some(
      ({ name, expression }) =>
        name.text === 'random' && ['Station', 'Network'].some((kind) => this.isA(expression, kind)),
    );
    return viaStation || this.outlives(node, code);
  }

  /** Whether the object is the channel, an outer variable's, or a part of one of those. */
  private outlives(expression: ts.Expression, code: FunctionNode, depth = 0): boolean {
    const node = unwrap(expression);
    const outlives = (part: ts.Expression): boolean => depth < 20 && this.outlives(part, code, depth + 1);
    if (node.kind === ts.SyntaxKind.ThisKeyword || node.kind === ts.SyntaxKind.SuperKeyword)
      return this.reached.get(code)!;
    if (isMember(node)) return outlives(node.expression);
    if (ts.isCallExpression(node))
      return LOOKUPS.includes(lastName(node.expression) ?? '') && outlives(node.expression);
    if (ts.isBinaryExpression(node))
      return /^(\?\?|\|\|)=?$/.test(node.operatorToken.getText()) && outlives(node.left);
    if (!isVariable(node)) return false;
    if (this.isOuter(node)) return true;
    let origin: ts.Node | undefined = this.analysis.symbolAt(node)?.valueDeclaration;
    while (origin && ts.isBindingElement(origin) && !origin.dotDotDotToken) origin = origin.parent.parent;
    const value = origin && ts.isVariableDeclaration(origin) && origin.initializer;
    return !!value && outlives(value);
  }

  private isOuter(variable: ts.Identifier): boolean {
    const origin = this.analysis.symbolAt(variable)?.valueDeclaration;
    return origin !== undefined && ![...this.reached.keys()].some((code) => isWithin(origin, code));
  }

  private isA(node: ts.Expression, kind: string): boolean {
    return this.analysis.derivesFrom(this.analysis.checker.getTypeAtLocation(node), kind);
  }
}
