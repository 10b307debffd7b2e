import type { Kernel } from '../runtime/kernel/kernel.js';
import { ListRequest } from '../runtime/kernel/requests.js';
import type { WaitRequest } from '../runtime/kernel/waiting.js';

/** The type of the wake-up of {@link Blackboard.changed}. */
export const CHANGE = 'CHANGE' as const;

/** Names one entry of a blackboard, and gives its type and first value. It holds no state, so runs can share it. */
export interface Topic<T> {
  /** The name given to `topic`. */
  readonly name: string;
  /** The value that the topic has until one is published. */
  readonly initial: T;
}

/** Declares a topic: `const RSSI = topic('rssi', 0)`. Two calls make two topics, even under one name. */
export function topic<T>(name: string, initial: T): Topic<T> {
  return { name, initial };
}

/** The wake-up of {@link Blackboard.changed}. */
export interface ChangeWake<T> {
  /** Always `CHANGE`. */
  readonly type: typeof CHANGE;
  /** The topic that changed. */
  readonly source: Topic<T>;
  /** The topic's newest value. */
  readonly value: T;
}

interface Entry<T> {
  value: T;
  subscribers: readonly ((value: T) => void)[];
  change: ListRequest<ChangeWake<T>> | undefined;
}

/** Where the layers of a station, or all stations, leave values for whoever wants them. */
export class Blackboard {
  private readonly entries = new Map<Topic<unknown>, unknown>();

  /** @internal */
  constructor(private readonly kernel: Kernel) {}

  /** The last value published, else the topic's initial one. */
  read<T>(topic: Topic<T>): T {
    return this.entry(topic).value;
  }

  /** Stores the value and calls the subscribers. If it differs from the last one, waiting processes wake. */
  publish<T>(topic: Topic<T>, value: NoInfer<T>): void {
    const entry = this.entry(topic);
    const { change, value: before } = entry;
    entry.value = value;
    for (const subscriber of entry.subscribers) subscriber(value);
    if (!change || change.list.empty || Object.is(value, before)) return;
    const newer = this.kernel.nextSerial;
    this.kernel.at(this.kernel.now, () => {
      for (let first = change.list.first; first && first.serial < newer; first = change.list.first) {
        const wake: ChangeWake<T> = { type: CHANGE, source: topic, value: entry.value };
        first.task.resume(wake);
      }
    });
  }

  /** Calls `subscriber` at once with each value published. Returns a function that ends the subscription. */
  subscribe<T>(topic: Topic<T>, subscriber: (value: T) => void): () => void {
    const entry = this.entry(topic);
    const own = (value: T): void => subscriber(value);
    entry.subscribers = [...entry.subscribers, own];
    return () => void (entry.subscribers = entry.subscribers.filter((other) => other !== own));
  }

  /** Waits until the topic's value changes. The process wakes in the same tick, with the newest value. */
  changed<T>(topic: Topic<T>): WaitRequest<ChangeWake<T>> {
    return (this.entry(topic).change ??= new ListRequest(`a change of ${topic.name}`));
  }

  private entry<T>(topic: Topic<T>): Entry<T> {
    let entry = this.entries.get(topic) as Entry<T> | undefined;
    if (!entry)
      this.entries.set(topic, (entry = { value: topic.initial, subscribers: [], change: undefined }));
    return entry;
  }
}
