// `--tables` and `--window`, and the details that other options of the same run share.
import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ParamError, type Network } from '../../dsl/index.js';
import { Probe } from '../../dsl/probe.js';
import { csvTable } from '../results/csv.js';
import { InputError, causeOf } from '../input-error.js';
import { DetailWatch, checkWindow } from '../results/details.js';
import { tablesOf } from '../results/tables.js';
import { parseNumber } from '../settings.js';
import type { AddOnHooks } from './add-ons.js';

export interface DetailFlags {
  tables?: string;
  window?: string;
  report?: string;
}

const watches = new WeakMap<Network, DetailWatch>();

/** The one watch of this run. Ask for it first before the scenario's setup. */
export function detailWatchOf(net: Network, { window }: DetailFlags): DetailWatch {
  if (watches.has(net)) return watches.get(net)!;
  const seconds = window === undefined ? undefined : (parseNumber(window) ?? NaN);
  watches.set(net, new DetailWatch(new Probe(net), checkWindow(net, seconds)));
  return watches.get(net)!;
}

export function start(flags: DetailFlags): AddOnHooks {
  const { tables: folder } = flags;
  if (folder === undefined && flags.report === undefined)
    throw new ParamError('--window needs values over time. Add --tables FOLDER or --report FILE.');
  const refuse = (problem: string): never => {
    throw new InputError(folder!, undefined, problem, 'Give --tables a folder that can be written to.');
  };
  const writing = (work: () => void): void => {
    try {
      work();
    } catch (error) {
      refuse(`The tables cannot be written: ${causeOf(error)}.`);
    }
  };
  if (folder !== undefined && existsSync(folder) && !statSync(folder).isDirectory())
    refuse('This is a file, not a folder.');
  let watch: DetailWatch;
  return {
    prepare(net) {
      watch = detailWatchOf(net, flags);
      if (folder !== undefined) writing(() => mkdirSync(folder, { recursive: true }));
    },
    finish() {
      if (folder === undefined) return {};
      const tables = Object.entries(tablesOf(watch.finish()));
      for (const [name, { header, rows }] of tables)
        writing(() => writeFileSync(join(folder, name), csvTable(header, rows)));
      return { text: `Wrote ${tables.map(([name]) => name).join(', ')} in ${folder}.` };
    },
  };
}
