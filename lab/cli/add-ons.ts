import { resolve } from 'node:path';
import { ParamError, type Network, type RunResult, type Scenario } from '../../dsl/index.js';

/** What an add-on adds to the output of `run`. */
export interface AddOnOutput {
  /** Printed below the table. */
  text?: string;
  /** Further keys of the `--json` object. */
  json?: Record<string, unknown>;
  /** For stderr. */
  notes?: string[];
}

/** An add-on's part in one run. The event loop stands still during the run, so write files synchronously. */
export interface AddOnHooks {
  /** Called before the scenario's setup. */
  prepare(net: Network, scenario: Scenario): void;
  /** Called after the run, also after one that Ctrl-C cut short. */
  finish(result: RunResult): AddOnOutput;
  /** Called last, even if the run failed. */
  close?(): void;
}

/** An add-on's file. `options` holds all of the command's options, under commander's camel-case names. */
export interface AddOnModule {
  start(options: object, file: string): AddOnHooks;
}

/** Further options of `sideband run`. The module is loaded only if one of them is given. */
export interface AddOn {
  options: [flags: string, help: string][];
  load(): Promise<AddOnModule>;
}

const BETWEEN = 'between these times, in seconds; either may be left out';

export const ADD_ONS: AddOn[] = [
  {
    options: [['--intervals', 'give the means 95% intervals from this one run, and check the warm-up']],
    load: () => import('./intervals.js'),
  },
  {
    options: [
      ['--tables <folder>', 'write values over time, distributions and values by label as CSV'],
      [
        '--window <seconds>',
        'the step of values over time, for --tables and --report (default: a hundredth of the run)',
      ],
    ],
    load: () => import('./details.js'),
  },
  {
    options: [['--samples <file>', 'write every value that a sample is given as CSV']],
    load: () => import('./samples.js'),
  },
  {
    options: [
      ['--log', 'print the lines of station.log'],
      ['--log-stations <names>', 'print the log of these stations, with commas between'],
      ['--log-processes <names>', 'print the log of these processes, with commas between'],
      ['--log-time <from:to>', `print the log ${BETWEEN}`],
      ['--log-text <text>', 'print the lines of the log that hold this text'],
    ],
    load: () => import('./log.js'),
  },
  {
    options: [
      ['--sequence <stations>', 'print a sequence chart of these stations, with commas between'],
      ['--sequence-time <from:to>', `chart only ${BETWEEN}`],
    ],
    load: () => import('./sequence.js'),
  },
  {
    options: [['--losses', 'count why frames were lost']],
    load: () => import('./losses.js'),
  },
  {
    options: [
      ['--trace <file>', "write the run's events as JSON Lines"],
      ['--trace-stations <names>', 'trace only these stations, with commas between'],
      [
        '--trace-kinds <kinds>',
        'trace only these kinds of event, such as transmit,loss (default: all but wake)',
      ],
      ['--trace-time <from:to>', `trace only ${BETWEEN}`],
    ],
    load: () => import('./trace.js'),
  },
  {
    options: [
      ['--pcap <file>', 'write the IEEE 802.11 and 802.15.4 frames to a .pcap or .pcapng file for Wireshark'],
    ],
    load: () => import('./pcap.js'),
  },
  {
    options: [
      ['--report <file>', 'write an HTML page with a map, a timeline and the fate of each frame'],
      ['--report-time <from:to>', `report only ${BETWEEN}`],
    ],
    load: () => import('./run-report.js'),
  },
];

/** Refuses two options that would write the same file. */
export function refuseSharedFile(flags: object): void {
  const writers = new Map<string, string>();
  for (const [option] of ADD_ONS.flatMap(({ options }) => options)) {
    const name = /^--(\w+) <file>$/.exec(option)?.[1];
    const path = name && (flags as Record<string, string | undefined>)[name];
    if (!path) continue;
    const other = writers.get(resolve(path));
    if (other)
      throw new ParamError(`--${other} and --${name} would both write ${path}. Give each a file of its own.`);
    writers.set(resolve(path), name);
  }
}
