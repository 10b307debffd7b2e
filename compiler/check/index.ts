import { ts } from 'ts-morph';
import type { Analysis } from '../analysis.js';
import { analyse, shortPath } from '../project.js';
import { find, isVariable } from '../syntax.js';
import { busyLoops } from './busy-loop.js';
import { missedEvents } from './missed-events.js';
import { impureHooks } from './purity.js';
import { misspeltHooks, negativePowers, unfollowedWaits } from './radio.js';
import { unrepeatable } from './repeatability.js';
import type { Rule } from './rule.js';
import { NEEDS_STAR, typeFix } from './type-fixes.js';
import { unyielded } from './unyielded.js';

const RULES: Rule[] = [
  unyielded,
  busyLoops,
  unrepeatable,
  impureHooks,
  misspeltHooks,
  unfollowedWaits,
  missedEvents,
  negativePowers,
];
const SILENCER = /(?:\/\/|\/\*)\s*sideband-ignore(?![\w-])([\w\s,-]*)/;

/** A type error or a protocol mistake, as {@link check} reports it. */
export interface Finding {
  /** The file's path: relative to the working directory if the file is inside it, and otherwise absolute. */
  readonly file: string;
  /** The line on which the faulty code starts, counted from 1. */
  readonly line: number;
  /** The column at which the faulty code starts, counted from 1 in UTF-16 code units. */
  readonly column: number;
  /** The line on which the faulty code ends, counted from 1. */
  readonly endLine: number;
  /** The column just past the end of the faulty code, counted from 1. */
  readonly endColumn: number;
  /** The name of the rule, such as `busy-loop`. A `sideband-ignore` comment takes this name. */
  readonly rule: string;
  /** What is wrong. */
  readonly message: string;
  /** How to mend the code. */
  readonly fix: string;
}

/**
 * Finds type errors and protocol mistakes in files and folders, as `sideband check` does. It follows their relative imports,
 * and runs none of the code.
 */
export function check(paths: readonly string[]): Finding[] {
  return findingsOf(paths, problems);
}

/** Looks only for what spoils a run in silence, which needs few of the types worked out. */
export function checkSlips(paths: readonly string[]): Finding[] {
  return findingsOf(paths, (analysis) => {
    const forgotten = mistakes(analysis, unyielded);
    // A loop that has lost its yield* needs no second finding.
    const loops = forgotten.length > 0 ? [] : mistakes(analysis, busyLoops);
    const draws = mistakes(analysis, unrepeatable).filter(([, , , { rule }]) => rule === 'unseeded-random');
    return [...forgotten, ...loops, ...draws];
  });
}

function findingsOf(paths: readonly string[], search: (analysis: Analysis) => Iterable<Problem>): Finding[] {
  const findings = new Map<string, Finding>();
  for (const analysis of analyse(paths)) {
    for (const [file, start, end, about] of search(analysis)) {
      const [from, to] = [start, end].map((offset) => file.getLineAndCharacterOfPosition(offset));
      if (isSilenced(file, from.line, about.rule)) continue;
      const finding = {
        file: shortPath(file.fileName),
        line: from.line + 1,
        column: from.character + 1,
        endLine: to.line + 1,
        endColumn: to.character + 1,
        ...about,
      };
      findings.set(JSON.stringify(finding), finding);
    }
  }
  return [...findings.values()].sort(
    (a, b) => a.file.localeCompare(b.file, 'en') || a.line - b.line || a.column - b.column,
  );
}

type Problem = [file: ts.SourceFile, start: number, end: number, Pick<Finding, 'rule' | 'message' | 'fix'>];

function* problems(analysis: Analysis): Iterable<Problem> {
  const { program, files } = analysis;
  const broken = new Set<ts.SourceFile>();
  for (const file of files) {
    // Outside a generator, `yield* x` parses as a product.
    const stray = find(file, isVariable).find(({ text }) => text === 'yield');
    if (stray) {
      broken.add(file);
      const message = 'This function waits, but it is not a generator.';
      yield [file, stray.getStart(), stray.end, { rule: 'syntax', message, fix: NEEDS_STAR }];
      continue;
    }
    const syntax = program.getSyntacticDiagnostics(file);
    if (syntax.length > 0) broken.add(file);
    // After one syntax error, whatever else is found in that file is likely its echo.
    for (const error of syntax.length > 0 ? syntax.slice(0, 1) : program.getSemanticDiagnostics(file)) {
      const { start = 0, length = 0, code, messageText } = error;
      const message = `${ts.flattenDiagnosticMessageText(messageText, '\n')} (TS${code})`;
      const about = broken.has(file)
        ? { rule: 'syntax', message, fix: 'Correct the syntax, and check the file again.' }
        : { rule: 'type', message, fix: typeFix(error, analysis) };
      yield [file, start, start + length, about];
    }
  }
  for (const rule of RULES) yield* mistakes(analysis, rule).filter(([file]) => !broken.has(file));
}

const mistakes = (analysis: Analysis, rule: Rule): Problem[] =>
  [...rule(analysis)].map(({ node, ...about }) => [node.getSourceFile(), node.getStart(), node.end, about]);

/** A comment silences its own line, or the next if it stands alone. Without rules it silences all. */
function isSilenced(file: ts.SourceFile, line: number, rule: string): boolean {
  const starts = file.getLineStarts();
  const [above, own] = [line - 1, line].map((i) => (i < 0 ? '' : file.text.slice(starts[i], starts[i + 1])));
  return [own, /^\s*\/[/*]/.test(above) ? above : ''].some((text) => {
    const names = SILENCER.exec(text)?.[1].match(/[\w-]+/g);
    return names === null || names?.includes(rule);
  });
}
