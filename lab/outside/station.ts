// A station whose behaviour is a program in any language.
import { readFileSync, statSync } from 'node:fs';
import { delimiter } from 'node:path';
import { fileURLToPath } from 'node:url';
import { SidebandError, checks, type Process, type Transceiver, type Wake } from '../../dsl/index.js';
import { Probe, show } from '../../dsl/probe.js';
import { installed } from '../installation.js';
import { shellCommand } from '../shell.js';
import { Child } from './child.js';
import { PROTOCOL, Requests, toLine, type Request } from './lines.js';
import { carryOut, eventOf } from './verbs.js';

/** Options of {@link outsideProgram}. */
export interface OutsideProgramOptions {
  /** The program and its arguments, as in `['python3', new URL('mac.py', import.meta.url)]`. No shell reads them. */
  command: readonly (string | URL)[];
  /** Values that the program gets at its start, as `station.params` in Python. JSON must be able to hold them. */
  params?: Readonly<Record<string, unknown>>;
  /** For how many real seconds the program may be silent before the run fails. Default 30. Give Infinity while you debug it. */
  timeout?: number;
}

const MOST_LINES_AT_ONCE = 100_000;

/**
 * A process that lets a program in any language use a radio, through lines of JSON on its standard streams. Start it with
 * `station.spawn(outsideProgram, radio, options)`. Simulated time stands still while the program thinks. A crash of the
 * station ends the program, and a restart starts it anew.
 */
export function* outsideProgram(radio: Transceiver, options: OutsideProgramOptions): Process {
  const program = new Program(radio, options);
  const { station } = radio;
  try {
    program.greet();
    for (let request = program.next(); request.do !== 'exit'; request = program.next()) {
      let wake: Wake | undefined;
      try {
        const wait = carryOut(radio, request);
        wake = wait && (yield* wait);
      } catch (error) {
        throw program.requests.blame(error);
      }
      if (wake) program.tell(eventOf(wake, station.localTime));
    }
    program.child.close();
  } finally {
    program.child.kill();
  }
}

class Program {
  readonly child: Child;
  readonly requests: Requests;
  private instant = { time: -1, lines: 0 };

  constructor(
    private readonly radio: Transceiver,
    private readonly options: OutsideProgramOptions,
  ) {
    if (typeof radio?.transmit !== 'function' || typeof radio.tune !== 'function')
      checks.refuse('outsideProgram: the radio', radio, 'a transceiver');
    checks.knownKeys('outsideProgram', options ?? {}, ['command', 'params', 'timeout']);
    const command = wordsOf(options?.command);
    const { timeout = 30 } = options;
    if (timeout !== Infinity) checks.positive('outsideProgram: timeout', timeout);
    const { name, net } = radio.station;
    const author = `The program \`${shellCommand(command)}\` of station ${show(name)}`;
    this.child = start(author, command);
    net.onEnd(() => this.child.close());
    new Probe(net).onFailure(() => this.child.kill());
    this.requests = new Requests(author, () => {
      const answer = this.child.read(timeout);
      if (answer?.bytes) return answer.bytes;
      if (answer) throw this.requests.silence(answer.ended!, remedyFor(answer.ended!));
      const remedy = this.requests.isInMidLine
        ? 'end each line with a line break'
        : 'flush its output after each line';
      throw this.requests.silence(
        `was silent for ${timeout} s`,
        `It must ${remedy}. If it is just slow, raise the timeout.`,
      );
    });
  }

  greet(): void {
    const { station } = this.radio;
    this.tell({
      event: 'START',
      protocol: PROTOCOL,
      time: station.localTime,
      id: station.id,
      name: station.name,
      // A restart draws another.
      seed: Math.floor(station.random.next() * 2 ** 32),
      params: this.options.params ?? {},
    });
    const { do: verb, protocol } = this.next();
    if (verb !== 'start' || protocol !== PROTOCOL)
      throw this.requests.fault(`Its first line must be {"do":"start","protocol":${PROTOCOL}}.`);
  }

  tell(event: object): void {
    this.child.write(toLine(event));
  }

  next(): Request {
    const request = this.requests.next()!;
    const time = this.radio.station.now;
    if (time !== this.instant.time) this.instant = { time, lines: 0 };
    if (++this.instant.lines <= MOST_LINES_AT_ONCE) return request;
    throw this.requests.fault(
      `That makes over ${MOST_LINES_AT_ONCE} lines in one instant. Look for a loop that lets no time pass.`,
    );
  }
}

function remedyFor(ending: string): string {
  if (ending.endsWith('status 0')) return 'One that is done says {"do":"exit"} first.';
  return ending.endsWith('unread')
    ? 'It must read the answer to each request.'
    : 'Its own messages above may tell why.';
}

function wordsOf(command: OutsideProgramOptions['command']): string[] {
  const isWord = (word: unknown): boolean => typeof word === 'string' || word instanceof URL;
  if (!Array.isArray(command) || command.length === 0 || !command.every(isWord))
    checks.refuse('outsideProgram: command', command, "a list of words, such as ['python3', 'mac.py']");
  return command.map((word: string | URL) => (typeof word === 'string' ? word : fileURLToPath(word)));
}

function start(author: string, command: string[]): Child {
  try {
    // A sweep notes what a run reads, and so will not mix runs of two versions of a script.
    for (const word of command) if (word !== process.execPath && isFile(word)) readFileSync(word);
    const PYTHONPATH = [process.env.PYTHONPATH || [], installed('python')].flat().join(delimiter);
    // Python would shuffle its sets of strings anew for each run.
    return new Child(command, { PYTHONHASHSEED: '0', ...process.env, PYTHONPATH });
  } catch (error) {
    const { message } = error as Error;
    throw new SidebandError(
      message === 'ENOENT'
        ? `${author} cannot be started, as there is no ${show(command[0])}. Install it, or give its path. Each argument is a word of its own.`
        : `${author} cannot be started: ${message}. Check that the file may be run.`,
    );
  }
}

function isFile(word: string): boolean {
  try {
    return statSync(word).isFile();
  } catch {
    return false;
  }
}
