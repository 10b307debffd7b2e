// What to do about TypeScript's own errors.
import { ts } from 'ts-morph';
import type { Analysis } from '../analysis.js';
import { entryPointsWith } from '../project.js';
import { find, isAssignment, textOf, unwrap } from '../syntax.js';

export const NEEDS_STAR =
  'Give it a star: function* name(), or *name() for a method. An arrow function cannot wait.';

const UNDECLARED = [2304, 2552];

const FIXES: [codes: number[], fix: string][] = [
  [UNDECLARED, 'Import or declare the name, or correct its spelling.'],
  [[2305, 2307, 2724], 'Correct the import, or install the package beside the file.'],
  [[2339, 2551], "Check the spelling. For a wake-up's field, test wake.type first."],
  [[7006, 7031], 'Give the parameter a type.'],
  [[1163], NEEDS_STAR],
];

/** A module, or the namespace that it is imported as, has no such member. */
const NOT_EXPORTED = [2305, 2724, 2459, 2460, 2614, 2694];

/** An operator does not suit its left operand, its right one, or the two together. */
const [BAD_LEFT, BAD_RIGHT, BAD_PAIR] = [2362, 2363, 2365];

/** The two sides of a comparison can never be equal. */
const NO_OVERLAP = 2367;

/** What stands in for each operator when a level may be a mapping. */
const LEVEL_FUNCTIONS: Record<string, string | undefined> = {
  '+': 'add',
  '-': 'subtract',
  '*': 'scale',
  '/': 'divide',
};

/** In characters. A longer operand is left out of a suggestion. */
const MAX_OPERAND = 40;

export function typeFix(error: ts.Diagnostic, analysis: Analysis): string {
  return (
    levelFix(error, analysis) ??
    entryPointFix(error) ??
    wakeFix(error) ??
    FIXES.find(([codes]) => codes.includes(error.code))?.[1] ??
    'Change the code to fit the types.'
  );
}

function entryPointFix({ file, start = 0, length = 0, code }: ts.Diagnostic): string | undefined {
  if (!file || ![...NOT_EXPORTED, ...UNDECLARED].includes(code)) return undefined;
  const name = file.text.slice(start, start + length);
  const [entry] = entryPointsWith(name);
  return entry && `Import ${name} from '${entry}'.`;
}

function wakeFix({ code, messageText }: ts.Diagnostic): string | undefined {
  const comparesWake =
    code === NO_OVERLAP && /Wake\b|\btype: /.test(ts.flattenDiagnosticMessageText(messageText, ' '));
  return comparesWake ? 'A wake-up is an object. Compare its type, as in wake.type === EOT.' : undefined;
}

function levelFix(
  { file, start = 0, length = 0, code }: ts.Diagnostic,
  analysis: Analysis,
): string | undefined {
  if (!file || ![BAD_LEFT, BAD_RIGHT, BAD_PAIR].includes(code)) return undefined;
  const operation = find(file, ts.isBinaryExpression).find((node) => {
    const blamed = code === BAD_PAIR ? node : code === BAD_LEFT ? node.left : node.right;
    return blamed.getStart() === start && blamed.end === start + length;
  });
  if (!operation) return undefined;
  const operands = [operation.left, operation.right];
  const name = LEVEL_FUNCTIONS[operation.operatorToken.getText().replace(/=$/, '')];
  const mayBeMapping = (operand: ts.Expression): boolean =>
    analysis.derivesFrom(analysis.checker.getTypeAtLocation(operand), 'Mapping');
  if (!name || !operands.some(mayBeMapping)) return undefined;
  const [left, right] = operands
    .map((operand) => textOf(unwrap(operand)))
    .map((text) => (text.length > MAX_OPERAND ? '...' : text));
  const call = `${isAssignment(operation) ? `${left} = ` : ''}${name}(${left}, ${right})`;
  return `A level may be a Mapping, which operators do not take. Import ${name} from 'sideband', and write ${call}.`;
}
