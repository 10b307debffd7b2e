import { ts } from 'ts-morph';
import type { Analysis, Branch } from '../analysis.js';
import { END, reachable, type Point, type Wait } from '../flow.js';
import { ProjectError } from '../project-error.js';
import { analyse, shortPath } from '../project.js';
import { isFunction, lastName, lineOf, nameOf, textOf, type GeneratorNode } from '../syntax.js';
import { waitPoints, waits } from '../waits.js';
import { Answers } from './answers.js';
import { Facts } from './facts.js';
import { wording } from './guards.js';
import { nextStops } from './paths.js';
import { brief } from './words.js';

/** A process as a state machine, as {@link draw} returns it. */
export interface Diagram {
  /** The file's path: relative to the working directory if the file is inside it, and otherwise absolute. */
  readonly file: string;
  /** The name of the process's function, or `Class.method` for a method. */
  readonly name: string;
  /** The line on which the function starts, counted from 1. */
  readonly line: number;
  /** The states, in the order of the source. */
  readonly states: readonly {
    /** The state's label in the source, or else what it waits for. */
    readonly name: string;
    /** The state's line in the source, counted from 1. */
    readonly line: number;
    /** True for a wait. False for a labelled statement, which the process passes at once. */
    readonly waits: boolean;
  }[];
  /** The ways from one state to the next. */
  readonly edges: readonly {
    /** The index in `states` of the state that the edge leaves, or the start of the process. */
    readonly from: number | 'start';
    /** The index in `states` of the state that the edge leads to, or the end of the process. */
    readonly to: number | 'end';
    /** The event that ends the wait. It is missing where nothing is awaited. */
    readonly event?: string;
    /** The condition on which the edge is taken, never shortened in its middle. It is missing if there is none. */
    readonly guard?: string;
    /** @internal How often a run took it. */
    readonly taken?: number;
  }[];
}

/** @internal A diagram, with what ties it to the code. */
export interface Drawing {
  readonly diagram: Diagram;
  readonly process: GeneratorNode;
  /** By state: its wait or its labelled statement. */
  readonly nodes: readonly ts.Node[];
  /** By edge: the `type` of its wake-up if that is known, or 'error'. */
  readonly causes: readonly (string | undefined)[];
}

/** Returns the state machine of each process and sub-protocol in these files and folders. It runs none of the code. */
export function draw(paths: readonly string[]): Diagram[] {
  return drawings(paths).map(({ diagram }) => diagram);
}

/** @internal */
export function drawings(paths: readonly string[]): Drawing[] {
  return analyse(paths).flatMap((analysis) =>
    analysis.roots.flatMap((file) => {
      const [error] = analysis.program.getSyntacticDiagnostics(file);
      if (!error) return analysis.processesIn(file).map((process) => drawingOf(process, analysis));
      const place = `${shortPath(file.fileName)}:${file.getLineAndCharacterOfPosition(error.start).line + 1}`;
      throw new ProjectError(
        `${place}: ${ts.flattenDiagnosticMessageText(error.messageText, ' ')} Correct the syntax first.`,
      );
    }),
  );
}

function drawingOf(process: GeneratorNode, analysis: Analysis): Drawing {
  const stops = new Set<Point>();
  const found: { from?: Point; to: Point; cause?: string; event?: string; guard?: string }[] = [];
  const tests = [...reachable(analysis.flow(process))].filter((point) => 'yes' in point);
  const leave = (
    from: Point | undefined,
    first: Point,
    facts: Facts,
    event?: string,
    cause?: string,
  ): void => {
    const next = nextStops(first, facts, Answers.to(tests, analysis));
    const guards = wording([...next.values()]);
    [...next.keys()].forEach((to, i) => {
      stops.add(to);
      found.push({ from, to, cause, event, guard: guards[i] });
    });
  };
  leave(undefined, analysis.flow(process), new Facts(analysis));
  for (const stop of stops) {
    if (stop.kind === 'mark') leave(stop, stop.next, new Facts(analysis));
    if (stop.kind !== 'wait') continue;
    for (const [event, type] of eventsAt(stop, analysis))
      leave(
        stop,
        stop.next,
        new Facts(analysis, type === undefined ? undefined : { node: stop.node, type }),
        event,
        type,
      );
    if (stop.onError) leave(stop, stop.onError, new Facts(analysis), 'error', 'error');
  }

  const states = [...stops].filter((stop) => 'node' in stop).sort((a, b) => a.node.pos - b.node.pos);
  const index = (stop: Point): number => states.findIndex((state) => state === stop);
  const edges = found
    .sort((a, b) => (a.from ? index(a.from) : -1) - (b.from ? index(b.from) : -1))
    .map(({ from, to, event, guard }): Diagram['edges'][number] => ({
      from: from ? index(from) : 'start',
      to: to === END ? 'end' : index(to),
      ...(event && { event }),
      ...(guard && { guard }),
    }));
  const diagram = {
    file: shortPath(process.getSourceFile().fileName),
    name: nameOf(process),
    line: lineOf(process),
    states: states.map(({ node }) => ({
      name: stateName(node, analysis),
      line: lineOf(node),
      waits: waits(node),
    })),
    edges,
  };
  return { diagram, process, nodes: states.map(({ node }) => node), causes: found.map(({ cause }) => cause) };
}

const branchesAt = ({ expression }: ts.YieldExpression, analysis: Analysis): Branch[] =>
  expression ? analysis.branches(expression) : [];

/** The label of each edge that leaves a wait, and the type of its wake-up if that is known. */
function eventsAt({ node }: Wait, analysis: Analysis): Map<string, string | undefined> {
  const branches = branchesAt(node, analysis);
  const events = new Map<string, string | undefined>(branches.length === 0 ? [['wakes', undefined]] : []);
  for (const { node: request, event } of branches) {
    const ambiguous = branches.some(
      (other) => other.event === event && textOf(other.node) !== textOf(request),
    );
    if (ambiguous) events.set(brief(request), event);
    else
      events.set(
        event ?? (analysis.isRoutine(request) ? 'returns' : branches.length === 1 ? 'wakes' : brief(request)),
        event,
      );
  }
  return events;
}

/** The nearest label of whose statement this is the first wait, or else what it waits for. */
function stateName(node: ts.Node, analysis: Analysis): string {
  const labelled = ts.findAncestor(node, (outer) => isFunction(outer) || ts.isLabeledStatement(outer))!;
  if (ts.isLabeledStatement(labelled) && (labelled === node || waitPoints(labelled)[0] === node))
    return labelled.label.text;
  const branches = branchesAt(node as ts.YieldExpression, analysis);
  const isWait = ({ node }: Branch): boolean =>
    ts.isCallExpression(node) && lastName(node.expression) === 'wait';
  if (new Set(branches.map(({ node }) => node)).size === 1 && !isWait(branches[0]))
    return brief(branches[0].node);
  return `wait ${[...new Set(branches.map(({ node, event }) => event ?? brief(node)))].join(', ')}`.trim();
}
