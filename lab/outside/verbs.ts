// What a station's program can ask for, and what it is told.
import {
  any,
  checks,
  timer,
  until,
  type AnyPacket,
  type RadioEvent,
  type RadioState,
  type Reception,
  type Transceiver,
  type TransmitOptions,
  type WaitRequest,
  type Wake,
} from '../../dsl/index.js';
import type { Request } from './lines.js';

/** The fields of all requests. Each is checked where it is used, by the engine or here. */
interface Fields extends TransmitOptions {
  packet: AnyPacket;
  frequency: number;
  bandwidth?: number;
  state: RadioState;
  seconds: number;
  until?: number;
  for?: RadioEvent[];
  threshold?: number;
  name: string;
  value: number;
  text: string;
}

type Action = (radio: Transceiver, fields: Fields) => WaitRequest | void;

const nameOf = ({ name }: Fields): string =>
  typeof name === 'string' ? name : checks.refuse('The name', name, 'some text');

/** These are answered by an event. Each may also have `for` and `until`, and the first to happen counts. */
const WAITS: Record<string, [fields: string[], Action]> = {
  transmit: [
    ['packet', 'rate', 'power', 'preamble', 'tag', 'streams', 'sinr'],
    (radio, { packet, rate, power, preamble, tag, streams, sinr }) =>
      radio.transmit(packet, { rate, power, preamble, tag, streams, sinr }),
  ],
  tune: [
    ['frequency', 'bandwidth'],
    (radio, { frequency, bandwidth }) => (radio.tune(frequency, bandwidth), radio.ready()),
  ],
  switch: [['state'], (radio, { state }) => (radio.setState(state), radio.ready())],
  sense: [['seconds'], (radio, { seconds }) => radio.sense(seconds)],
  wait: [['seconds'], (_, { seconds }) => (seconds === undefined ? undefined : timer(seconds))],
};

/** These get no answer. */
const NOTES: Record<string, [fields: string[], Action]> = {
  count: [['name', 'value'], ({ station }, fields) => station.net.counter(nameOf(fields)).add(fields.value)],
  sample: [['name', 'value'], ({ station }, fields) => station.net.sample(nameOf(fields)).add(fields.value)],
  log: [['text'], ({ station }, { text }) => station.log(text)],
};

const VERBS = [...Object.keys(WAITS), ...Object.keys(NOTES), 'exit'];

/** Carries a request out. Returns what it waits for, if anything. */
export function carryOut(radio: Transceiver, request: Request): WaitRequest | undefined {
  const verb = checks.oneOf('"do"', request.do, VERBS);
  // Many languages write null for what is left out.
  const given = Object.fromEntries(
    Object.entries(request).filter(([key, value]) => key !== 'do' && value !== null),
  );
  const fields = given as unknown as Fields;
  const [known, action] = WAITS[verb] ?? NOTES[verb];
  checks.knownKeys(verb, given, verb in WAITS ? [...known, 'for', 'threshold', 'until'] : known);
  const own = action(radio, fields);
  if (verb in NOTES) return undefined;
  const { for: events = [] } = fields;
  if (!Array.isArray(events)) checks.refuse('"for"', events, 'a list of events, such as ["EMP"]');
  const waits = [
    ...(own ? [own] : []),
    ...events.map((event) => waitFor(radio, event, fields)),
    ...(fields.until === undefined ? [] : [until(fields.until)]),
  ];
  if (waits.length === 0)
    checks.refuse('What it waits for', undefined, 'given as "for", "seconds" or "until"');
  return waits.length === 1 ? waits[0] : any(...waits);
}

function waitFor(radio: Transceiver, event: RadioEvent, { threshold }: Fields): WaitRequest {
  if (event === 'SIGHIGH' || event === 'SIGLOW')
    return radio.wait(event, checks.milliwatts(`The "threshold" of ${event}`, threshold!));
  if (event === 'BERROR' || event === 'INTHIGH' || event === 'INTLOW')
    checks.refuse(
      'The event',
      event,
      'one that needs no packet to be followed, as a program cannot follow one',
    );
  return radio.wait(event);
}

/** A wake-up as the program is told it. */
export function eventOf(wake: Wake, time: number): object {
  const { type, packet, reception, reason, level, peak, rssi, busy } = wake as Wake & {
    reception?: Reception;
    [field: string]: unknown;
  };
  if (!reception) return { event: type, time, level, peak, rssi, busy };
  const heard = { level: reception.level, rssi: reception.rssi, sinr: reception.minSinr };
  return { event: type, time, packet, ...heard, reason };
}
