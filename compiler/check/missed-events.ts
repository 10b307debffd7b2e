import { ts } from 'ts-morph';
import type { Analysis } from '../analysis.js';
import { reachable, successors, type Point, type Wait } from '../flow.js';
import { find, isGenerator, lastName, lineOf, textOf } from '../syntax.js';
import { waitPoints } from '../waits.js';
import type { Mistake } from './rule.js';

/** The edge events that bring frames. They reach only those who wait when they happen. */
const FRAME_EVENTS = ['EOT', 'EMP', 'BOT', 'BMP'];
/** The wake-ups of waits that take time, and have nothing to do with the medium. */
const ELSEWHERE = ['TIMER', 'EXPIRED', 'ITEM', 'SIGNAL', 'DONE', 'CHANGE', 'MOVED', 'ARRIVAL', 'DELIVERY'];

/** What a wait does about frames. `device` is the radio or port, as it is written. */
type Role =
  | { readonly kind: 'listens'; readonly device: string; readonly event: string; readonly alone: boolean }
  | { readonly kind: 'transmits'; readonly device: string; readonly forwards: boolean }
  | { readonly kind: 'deaf'; readonly isTimer: boolean }
  | { readonly kind: 'unknown' };

/**
 * Waits during which a process misses the frame that it goes on to wait for. It has just listened or transmitted, so
 * it expects frames. A wait that can lead to a transmission is a turnaround or a back-off, and is not reported.
 * Nor is one with the radio asleep, where missing frames is the purpose.
 */
export function* missedEvents(analysis: Analysis): Iterable<Mistake> {
  const sleeps = (point: Point): boolean => point.kind === 'act' && changesRadio(point.node, analysis);

  for (const process of analysis.processes()) {
    const start = analysis.flow(process);
    const waits = [...reachable(start)].filter((point) => point.kind === 'wait');
    const roles = new Map<Point, Role>(waits.map((wait) => [wait, roleOf(wait.node, analysis)]));
    const kindOf = (point: Point): Role['kind'] | undefined => roles.get(point)?.kind;
    const beforeSending = walk([start], (point) => kindOf(point) !== 'transmits');

    for (const listener of waits) {
      const wanted = roles.get(listener)!;
      if (wanted.kind !== 'listens') continue;
      // A relay's input hears on while its output transmits. A sender that waits there for an answer is no relay.
      const mayRelay = wanted.alone && beforeSending.has(listener);
      const isDeaf = (point: Point): boolean => {
        const role = roles.get(point);
        if (role?.kind === 'transmits') return mayRelay && role.forwards && role.device !== wanted.device;
        return role?.kind === 'deaf';
      };
      const sends = (point: Point): boolean => kindOf(point) === 'transmits' && !isDeaf(point);
      const after = (point: Point): Set<Point> =>
        walk(successors(point), (next) => (next.kind === 'wait' ? isDeaf(next) : !sleeps(next)));
      const follows = (gap: Point, cause: Point): boolean => {
        const [role, pause] = [roles.get(cause)!, roles.get(gap)!];
        if (role.kind !== 'listens') return sends(cause) && after(cause).has(gap);
        // A timer that starts with a frame may well end within it, as when a header is read.
        const isWithinFrame = isBeginning(role.event) && pause.kind === 'deaf' && pause.isTimer;
        return role.device === wanted.device && !isWithinFrame && after(cause).has(gap);
      };

      for (const gap of waits.filter(isDeaf)) {
        if (!after(gap).has(listener) || [...after(gap)].some(sends)) continue;
        const causes = waits.filter((cause) => follows(gap, cause));
        const isReply = causes.every(sends) && !beforeSending.has(listener);
        if (causes.length > 0) yield mistake(gap, listener, wanted, isReply);
      }
    }
  }
}

const isBeginning = (event: string): boolean => event.startsWith('B');

/** The points that paths from `starts` come to, where a path goes on only from a point that `passes`. */
function walk(starts: Point[], passes: (point: Point) => boolean): Set<Point> {
  const points = new Set(starts);
  for (const point of points) if (passes(point)) for (const next of successors(point)) points.add(next);
  return points;
}

function mistake(gap: Wait, listener: Wait, wanted: Role & { kind: 'listens' }, isReply: boolean): Mistake {
  const { device, event } = wanted;
  const verb = isBeginning(event) ? 'begins' : 'ends';
  return {
    node: gap.node,
    rule: 'missed-event',
    message:
      `${isReply ? 'A reply' : 'A frame'} that ${verb} during this wait is never seen at line ${lineOf(listener.node)}: ` +
      `${event} reaches only a process that waits for it at that instant.`,
    fix: isReply
      ? `Listen as soon as the frame is sent, with a time limit: any(${device}.wait(${event}), timer(seconds)).`
      : `Let one process do nothing but wait for ${event} and put each packet in a Mailbox, and take them from there.`,
  };
}

function roleOf({ expression }: ts.YieldExpression, analysis: Analysis, callers: ts.Node[] = []): Role {
  const branches = expression ? analysis.branches(expression) : [];
  const roles = branches.map(({ node, event = '' }): Role => {
    const call = ts.isCallExpression(node) ? node : undefined;
    const [name, first] = [call && lastName(call.expression), call?.arguments[0]];
    const device =
      call && ts.isPropertyAccessExpression(call.expression) ? textOf(call.expression.expression) : '';
    if (name === 'wait' && FRAME_EVENTS.includes(event))
      return { kind: 'listens', device, event, alone: branches.length === 1 };
    if (name === 'transmit' && analysis.isRequest(node))
      return { kind: 'transmits', device, forwards: !!first && isReceived(first, analysis) };
    if (name === 'timer' && first && analysis.constant(first) === 0) return { kind: 'unknown' };
    if (ELSEWHERE.includes(event)) return { kind: 'deaf', isTimer: event === 'TIMER' };
    const routine = call && analysis.calleeOf(call);
    if (!routine || !isGenerator(routine) || callers.includes(routine) || changesRadio(routine, analysis))
      return { kind: 'unknown' };
    return deafness(waitPoints(routine.body).map((wait) => roleOf(wait, analysis, [...callers, routine])));
  });
  const first = (wanted: Role['kind']): Role | undefined => roles.find(({ kind }) => kind === wanted);
  return first('listens') ?? first('transmits') ?? deafness(roles);
}

const deafness = (roles: Role[]): Role =>
  roles.length > 0 && roles.every((role) => role.kind === 'deaf')
    ? { kind: 'deaf', isTimer: roles.some(({ isTimer }) => isTimer) }
    : { kind: 'unknown' };

/** Whether it is a wake-up's packet, or a copy of one. */
function isReceived(packet: ts.Expression, analysis: Analysis): boolean {
  const node = analysis.definition(packet);
  if (ts.isObjectLiteralExpression(node))
    return node.properties.some(
      (part) => ts.isSpreadAssignment(part) && isReceived(part.expression, analysis),
    );
  const origin = analysis.symbolAt(node)?.valueDeclaration;
  if (origin && ts.isBindingElement(origin))
    return (origin.propertyName ?? origin.name).getText() === 'packet';
  return ts.isPropertyAccessExpression(node) && node.name.text === 'packet';
}

const changesRadio = (code: ts.Node, analysis: Analysis): boolean =>
  [...analysis.withCallees(code)]
    .flatMap((part) => find(part, ts.isCallExpression))
    .some(({ expression }) => ['setState', 'tune'].includes(lastName(expression) ?? ''));
