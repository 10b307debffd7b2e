import { ts } from 'ts-morph';
import { isAssignment, isFunction, isMember, isWrapper, unwrap } from '../syntax.js';
import { waits } from '../waits.js';
import { Unlowerable, blame, js, type Code } from './code.js';
import type { Rewriter, Substitutes } from './rewriter.js';
import type { States } from './states.js';

const { SyntaxKind } = ts;

/** For each short-circuit operator, the test on which its right side is skipped. */
const SKIPS: Record<string, ((left: string) => string) | undefined> = {
  '&&': (left) => `!${left}`,
  '||': (left) => left,
  '??': (left) => `${left} !== null && ${left} !== void 0`,
};

/** The author may have another use for the bare name. */
const REFLECT = 'globalThis.Reflect';

/** Takes the waits out of expressions, and keeps the order in which their parts are evaluated. */
export class Expressions {
  constructor(
    private readonly states: States,
    private readonly source: Rewriter,
  ) {}

  /** Emits all of `node` up to its last wait, and returns the rest, which must be used before the next wait. */
  lower(node: ts.Expression): Code {
    if (!waits(node)) return this.source.copy(node);
    if (ts.isYieldExpression(node)) return this.wait(node);
    if (ts.isConditionalExpression(node)) return this.conditional(node);
    if (isAssignment(node)) return this.assignment(node);
    if (ts.isBinaryExpression(node)) {
      const skip = SKIPS[node.operatorToken.getText()];
      if (skip && waits(node.right)) return this.shortCircuit(node.left, skip, () => this.lower(node.right));
    }
    if (ts.isDeleteExpression(node) && !isMember(unwrap(node.expression)))
      throw new Unlowerable('a delete of what is no property');
    const operands = operandsOf(node);
    if (ts.isOptionalChain(node) && operands.slice(1).some(waits))
      throw new Unlowerable('a wait inside an optional chain');
    if (ts.isCallExpression(node) && node.arguments.some(waits)) return this.call(node);
    return this.source.copy(node, this.inOrder(operands));
  }

  /** Evaluates `node` now, and returns code that gives its value at any later time. */
  private hold(node: ts.Expression): Code {
    const inner = unwrap(node);
    const fixed = [SyntaxKind.ThisKeyword, SyntaxKind.SuperKeyword, SyntaxKind.NumericLiteral];
    if (fixed.includes(inner.kind) || ts.isStringLiteralLike(inner) || isFunction(inner))
      return this.lower(node);
    return this.save(this.lower(node));
  }

  save(value: Code, name = this.states.temporary()): string {
    // The comma keeps an anonymous function from taking the temporary's name.
    this.states.emit(js`${name} = (0, ${value})`);
    return name;
  }

  /** A timer, and `yield*` on a request that exists, allocate nothing. `any`, a plain `yield` and a sub-protocol still do. */
  private wait(node: ts.YieldExpression): Code {
    const { states } = this;
    const { machine, value, step } = states;
    const call = (method: string, at: ts.Node = node): Code => blame(at, `${machine}.${method}`);
    const delay = node.asteriskToken && this.source.timerDelay(node.expression!);
    const operand = node.expression ? this.lower(delay ?? node.expression) : 'void 0';
    const state = states.newState();
    if (delay) {
      states.emit(js`return ${call('sleep', node.expression)}(${state}, ${operand})`);
    } else if (node.asteriskToken) {
      states.emit(
        js`if (${step} = ${call('enter')}(${state}, ${operand})) return ${step}; ${value} = void 0`,
      );
    } else {
      states.emit(js`return ${call('yield')}(${state}, ${operand})`);
    }
    states.begin(state);
    const resume = node.asteriskToken
      ? js`${call('resume')}(${state}, ${value})`
      : js`${call('receive')}(${value})`;
    const unwind = states.mustCleanUp ? js`if (${step}.done) ${states.return(`${step}.value`)} ` : '';
    states.emit(js`if (${step} = ${resume}) { ${unwind}return ${step}; } ${value} = ${machine}.value`);
    return blame(node, value);
  }

  private conditional({ condition, whenTrue, whenFalse }: ts.ConditionalExpression): Code {
    const { states } = this;
    const [otherwise, end, result] = [states.newState(), states.newState(), states.temporary()];
    states.emit(js`if (!(${this.lower(condition)})) ${states.goTo(otherwise)}`);
    this.save(this.lower(whenTrue), result);
    states.emit(states.goTo(end));
    states.begin(otherwise);
    this.save(this.lower(whenFalse), result);
    states.begin(end);
    return result;
  }

  private shortCircuit(
    left: ts.Expression,
    skip: (left: string) => string,
    right: () => Code,
    substitutes?: Substitutes,
  ): Code {
    const { states } = this;
    const result = this.save(substitutes ? this.source.copy(left, substitutes) : this.lower(left));
    const end = states.newState();
    states.emit(`if (${skip(result)}) ${states.goTo(end)}`);
    this.save(right(), result);
    states.begin(end);
    return result;
  }

  private assignment(node: ts.BinaryExpression): Code {
    const left = unwrap(node.left);
    if (!isMember(left) && waits(left)) throw new Unlowerable('a wait inside a destructuring pattern');
    if (!waits(node.right)) return this.source.copy(node, this.inOrder([node.left]));
    const parts = this.holdParts(left);
    const target = this.source.copy(left, parts);
    const operator = node.operatorToken.getText().slice(0, -1);
    const assign = (): Code => js`(${target} = ${this.lower(node.right)})`;
    if (operator === '') return assign();
    const skip = SKIPS[operator];
    if (skip) return this.shortCircuit(left, skip, assign, parts);
    const before = this.save(target);
    return js`(${target} = ${before} ${operator} (${this.lower(node.right)}))`;
  }

  /** A call with a wait among its arguments. The method is looked up before the wait. */
  private call(node: ts.CallExpression): Code {
    const callee = unwrap(node.expression);
    if (callee.kind === SyntaxKind.ImportKeyword || ts.isOptionalChain(callee))
      throw new Unlowerable('a wait among the arguments of an import or an optional call');
    if (!isMember(callee)) return this.source.copy(node, this.inOrder(operandsOf(node)));
    const parts = this.holdParts(callee);
    const method = this.save(this.source.copy(callee, parts));
    const self = callee.expression.kind === SyntaxKind.SuperKeyword ? 'this' : parts.get(callee.expression)!;
    const substitutes = this.inOrder(operandsOf(node).slice(1));
    const args = node.arguments.map((argument) => js`${this.source.copy(argument, substitutes)}, `);
    return js`${blame(node, `${REFLECT}.apply(`)}${method}, ${self}, [${args}])`;
  }

  private holdParts(target: ts.Expression): Substitutes {
    return new Map(isMember(target) ? operandsOf(target).map((part) => [part, this.hold(part)]) : []);
  }

  /** Evaluates the operands as far as the last that waits. */
  private inOrder(operands: readonly ts.Expression[]): Substitutes {
    const substitutes = new Map<ts.Node, Code>();
    const last = operands.findLastIndex(waits);
    for (const operand of operands.slice(0, last)) {
      const { parent } = operand;
      if (ts.isShorthandPropertyAssignment(parent))
        substitutes.set(parent, js`${parent.name.text}: ${this.save(this.source.variable(parent.name))}`);
      else substitutes.set(operand, this.holdOperand(operand));
    }
    return substitutes.set(operands[last], this.lower(operands[last]));
  }

  /** Spreading and conversion to text or to a key read the operand at once, and the wait may change it. */
  private holdOperand(operand: ts.Expression): Code {
    const { parent } = operand;
    if (ts.isSpreadElement(parent)) return this.save(js`[...${this.lower(operand)}]`);
    if (ts.isSpreadAssignment(parent)) return this.save(js`{...${this.lower(operand)}}`);
    if (ts.isTemplateSpan(parent)) return this.save(['`${', this.lower(operand), '}`']);
    if (ts.isComputedPropertyName(parent))
      return this.save(js`${REFLECT}.ownKeys({ [${this.lower(operand)}]: 0 })[0]`);
    // It would not get its property's name.
    if (ts.isClassExpression(unwrap(operand)))
      throw new Unlowerable('a class or enum declared beside a wait');
    return this.hold(operand);
  }
}

/** The parts of an expression, in the order of their evaluation. */
function operandsOf(node: ts.Expression): ts.Expression[] {
  const unspread = (item: ts.Expression): ts.Expression[] =>
    ts.isOmittedExpression(item) ? [] : [ts.isSpreadElement(item) ? item.expression : item];
  if (ts.isBinaryExpression(node) && !ts.isPrivateIdentifier(node.left)) return [node.left, node.right];
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) return [node.operand];
  if (ts.isElementAccessExpression(node)) return [node.expression, node.argumentExpression];
  if (ts.isCallExpression(node) || ts.isNewExpression(node))
    return [node.expression, ...(node.arguments ?? []).flatMap(unspread)];
  if (ts.isArrayLiteralExpression(node)) return node.elements.flatMap(unspread);
  if (ts.isTemplateExpression(node)) return node.templateSpans.map((span) => span.expression);
  if (ts.isObjectLiteralExpression(node)) {
    return node.properties.flatMap((property) => {
      if (ts.isSpreadAssignment(property)) return [property.expression];
      if (ts.isShorthandPropertyAssignment(property)) return [property.name];
      const key = ts.isComputedPropertyName(property.name) ? [property.name.expression] : [];
      return ts.isPropertyAssignment(property) ? [...key, property.initializer] : key;
    });
  }
  if (ts.isPropertyAccessExpression(node) || ts.isTypeOfExpression(node)) return [node.expression];
  if (ts.isVoidExpression(node) || ts.isDeleteExpression(node) || isWrapper(node)) return [node.expression];
  throw new Unlowerable('a wait inside a class, a tagged template or a private brand check');
}
