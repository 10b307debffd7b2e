import { SidebandError, nonNegative, positive, refuse, knownKeys } from '../runtime/errors.js';
import {
  AnyRequest,
  DeadlineRequest,
  PeriodRequest,
  SettledRequest,
  SignalRequest,
  TimerRequest,
  checkDelay,
  type SETTLED,
  type TIMER,
} from '../runtime/kernel/requests.js';
import { notARequest, type SIGNAL } from '../runtime/kernel/task.js';
import { WaitRequest } from '../runtime/kernel/waiting.js';

/** The wake-up that a request gives. */
export type WakeOf<R> = R extends WaitRequest<infer W> ? W : never;

/** Waits this many seconds on the station's clock. An infinite wait never ends. */
export function timer(seconds: number): WaitRequest<{ readonly type: typeof TIMER }> {
  return new TimerRequest(checkDelay(seconds));
}

/** Waits until the station's clock shows this many seconds, and not at all if it has. */
export function until(localTime: number): WaitRequest<{ readonly type: typeof TIMER }> {
  const isTime = typeof localTime === 'number' && localTime > -Infinity;
  return new DeadlineRequest(
    isTime ? localTime : refuse('until: the time', localTime, 'a number of seconds'),
  );
}

/** Options of {@link every}. */
export interface EveryOptions {
  /** The first instant, in seconds. Default 0. */
  offset?: number;
  /** Whose time counts: the station's, which may drift (the default), or the network's, shared by all. */
  clock?: 'station' | 'network';
}

/**
 * Waits for the next of the instants `offset + k · period` that lies ahead, in seconds: a repeating timer
 * that does not slip, however long the process takes in between. Use it for slots and frames.
 */
export function every(
  period: number,
  options: EveryOptions = {},
): WaitRequest<{ readonly type: typeof TIMER }> {
  knownKeys('every', options, ['offset', 'clock']);
  const { offset = 0, clock = 'station' } = options;
  if (clock !== 'station' && clock !== 'network') refuse('every: clock', clock, '"station" or "network"');
  return new PeriodRequest(
    positive('every: period', period),
    nonNegative('every: offset', offset),
    clock === 'network',
  );
}

const SETTLE = new SettledRequest();

/**
 * Wakes in this tick, once everything that begins in it is on the air. Use it before you ask a radio what it
 * hears.
 */
export function settled(): WaitRequest<{ readonly type: typeof SETTLED }> {
  return SETTLE;
}

/** Waits for a signal to this process, or takes the oldest that it has not yet awaited. */
export function signalled<T = unknown>(): WaitRequest<{ readonly type: typeof SIGNAL; readonly value: T }> {
  return new SignalRequest();
}

/** Waits for the first of the requests. The others are withdrawn, and a transmission among them is aborted. */
export function any<R extends WaitRequest[]>(...requests: R): WaitRequest<WakeOf<R[number]>> {
  if (requests.length === 0)
    throw new SidebandError('any() has nothing to wait for. Give it one request or more.');
  let someAct = false;
  let nested = false;
  for (const request of requests) {
    if (!(request instanceof WaitRequest)) throw notARequest(request);
    someAct ||= request.acts;
    nested ||= request instanceof AnyRequest;
  }
  if (!nested) return new AnyRequest(requests, someAct);
  const flat: WaitRequest[] = [];
  for (const request of requests) {
    if (request instanceof AnyRequest) flat.push(...request.branches);
    else flat.push(request);
  }
  return new AnyRequest(flat, someAct);
}
