import { SidebandError, show } from '../errors.js';
import type { Key } from '../random/key.js';
import { Host } from '../kernel/host.js';
import type { Kernel } from '../kernel/kernel.js';
import type { EventKinds, Monitor, RunEvent } from './monitor.js';
import type { Task } from '../kernel/task.js';
import { WaitList, WaitRequest, type Wake } from '../kernel/waiting.js';

/** The type of the wake-up of `happens`. */
export const OBSERVED = 'OBSERVED' as const;

const REMEMBERED_KINDS = ['transmit', 'abort', 'receive', 'loss', 'state', 'report', 'life'] as const;
export const EVENT_KINDS = [...REMEMBERED_KINDS, 'layer', 'log', 'wake'] as const;
const REMEMBERED_EVENTS = 12;

/** What `invariant` throws. */
export class InvariantViolation extends SidebandError {
  /** Always 'InvariantViolation'. */
  override name = 'InvariantViolation';
}

/** Where observers run: outside all stations. */
export class Observatory extends Host {
  private readonly lists = new Map<keyof EventKinds, WaitList<Watch<Wake>>>();

  constructor(
    kernel: Kernel,
    private readonly monitor: Monitor,
    key: Key,
  ) {
    super(kernel, -1, '(observers)', key);
    const recent: RunEvent[] = (monitor.recent = []);
    for (const kind of REMEMBERED_KINDS) {
      monitor.on(kind, (event) => void (recent.push(event) > REMEMBERED_EVENTS && recent.shift()));
    }
  }

  listFor(kind: keyof EventKinds): WaitList<Watch<Wake>> {
    const known = this.lists.get(kind);
    if (known) return known;
    const list = new WaitList<Watch<Wake>>();
    this.lists.set(kind, list);
    // Observers run at once, in the middle of whatever caused the event, so they miss nothing.
    this.monitor.on(kind, (event) => {
      const interrupted = this.kernel.current;
      const wake = { type: OBSERVED, event };
      for (const waiter of list.all()) {
        this.kernel.current = waiter.task;
        if (waiter.active && waiter.request.matches(event)) waiter.task.resume(wake);
      }
      this.kernel.current = interrupted;
    });
    return list;
  }
}

/** `happens(kinds, matches)`. */
export class Watch<W extends Wake> extends WaitRequest<W> {
  constructor(
    private readonly kinds: readonly (keyof EventKinds)[],
    readonly matches: (event: RunEvent) => boolean,
  ) {
    super();
  }

  override arm(task: Task): void {
    const { host } = task;
    if (!(host instanceof Observatory)) {
      throw new SidebandError(
        'Only an observer can wait with happens(). Start this process with net.observe.',
      );
    }
    for (const kind of this.kinds) host.listFor(kind).add(task, this);
  }

  override describe(): string {
    return this.kinds.join(' or ');
  }
}

/** An event in one line of plain words. */
export function describeEvent(event: RunEvent): string {
  return `${event.time} s, station ${show(event.station)}: ${whatHappened(event)}`;
}

function whatHappened(event: RunEvent): string {
  switch (event.kind) {
    case 'transmit':
      return `sends frame ${event.frame}, ${show(event.packet)}`;
    case 'abort':
      return `aborts frame ${event.frame}`;
    case 'receive':
      return `receives frame ${event.frame} from ${show(event.sender)}`;
    case 'loss':
      return `loses frame ${event.frame} from ${show(event.sender)} (${event.reason})`;
    case 'state':
      return `its radio's state is ${event.state}`;
    case 'report':
      return `reports ${event.name}${event.data === undefined ? '' : ` ${show(event.data)}`}`;
    case 'layer':
      return `${event.layer}: ${event.event} ${event.id}`;
    case 'log':
      return event.text;
    case 'life':
      return event.state;
    case 'wake':
      return `${event.process} wakes on ${event.type}`;
  }
}
