import { ts } from 'ts-morph';
import type { Analysis } from '../analysis.js';
import type { Test } from '../flow.js';
import { find, isNode, isVariable, isWritten, textOf } from '../syntax.js';

/** A test as "is `subject` equal to `value`?", or without a value as "is it truthy?". */
interface Question {
  readonly subject: string;
  readonly value?: string;
  readonly negated?: boolean;
  /** Whether `value` is a constant, so that it rules out the other constants. */
  readonly exclusive?: boolean;
  /** Whether the answer outlasts calls and assignments. */
  readonly lasting: boolean;
  /** The offsets at which its variables are declared. */
  readonly origins: readonly number[];
}

/** How the tests on one path came out, so that a question which is asked twice gets one answer. */
export class Answers {
  readonly key: string;

  private constructor(
    private readonly questions: ReadonlyMap<Test, Question>,
    private readonly given: readonly (readonly [Question, boolean])[],
  ) {
    this.key = JSON.stringify(given);
  }

  /** No answers yet to these tests. */
  static to(tests: readonly Test[], analysis: Analysis): Answers {
    const asked = tests
      .filter(({ kind, node }) => kind === 'test' && !acts(node))
      .map((test) => [test, questionOf(test, analysis)] as const);
    const repeated = asked.filter(([test, { subject }]) =>
      asked.some(([other, question]) => other.node !== test.node && question.subject === subject),
    );
    return new Answers(new Map(repeated), []);
  }

  outcome(test: Test): boolean | undefined {
    const question = this.questions.get(test);
    for (const [earlier, answer] of this.given) {
      if (earlier.subject !== question?.subject) continue;
      if (earlier.value === question.value) return answer !== !!question.negated;
      if (answer && earlier.exclusive && question.exclusive) return !!question.negated;
    }
    return undefined;
  }

  with(test: Test, outcome: boolean): Answers {
    const question = this.questions.get(test);
    return question
      ? new Answers(this.questions, [...this.given, [question, outcome !== !!question.negated]])
      : this;
  }

  /** Those that still hold once `node` has run, or, if it is a loop, once its variables are made anew. */
  after(node: ts.Node): Answers {
    if (this.given.length === 0) return this;
    const holds = ({ lasting, origins }: Question): boolean =>
      ts.isStatement(node) ? origins.every((at) => at < node.pos || at >= node.end) : lasting || !acts(node);
    return new Answers(
      this.questions,
      this.given.filter(([question]) => holds(question)),
    );
  }
}

const acts = (code: ts.Node): boolean =>
  find(code, isNode).some(
    (node) => ts.isCallOrNewExpression(node) || ts.isYieldExpression(node) || isWritten(node),
  );

function questionOf({ node, equals }: Test, analysis: Analysis): Question {
  const parts = [node, equals ?? node].flatMap((side) => find(side, isNode));
  const lasting = parts.every((part) => {
    if (ts.isElementAccessExpression(part)) return false;
    const symbol = analysis.symbolAt(part);
    if (isVariable(part)) return !symbol || !analysis.usesOf(symbol).some(isWritten);
    if (!ts.isPropertyAccessExpression(part)) return true;
    const origin = symbol?.declarations?.[0];
    return !!origin && (ts.getCombinedModifierFlags(origin) & ts.ModifierFlags.Readonly) !== 0;
  });
  const origins = parts
    .filter(isVariable)
    .flatMap((name) => analysis.symbolAt(name)?.valueDeclaration?.pos ?? []);
  const operator = ts.isBinaryExpression(node) && !equals ? node.operatorToken.getText() : '';
  const [left, right] =
    ts.isBinaryExpression(node) && /^[!=]==$/.test(operator) ? [node.left, node.right] : [node, equals];
  if (!right) return { subject: textOf(node), lasting, origins };
  const constant = analysis.constant(right);
  const exclusive = constant !== undefined;
  const value = exclusive ? JSON.stringify(constant) : textOf(right);
  return { subject: textOf(left), value, negated: operator === '!==', exclusive, lasting, origins };
}
