import { InvalidArgumentError, Option, type Command } from 'commander';
import { checks } from '../../dsl/index.js';
import { csvTable } from '../results/csv.js';
import { readMovements } from '../files/movements.js';
import { FORMATS, checkMovementOptions, type MovementOptions, type Origin } from '../files/options.js';
import { plainNumber } from '../files/numbers.js';
import { checkFlags, commaList, numeric } from './options.js';

interface Flags extends MovementOptions {
  at: number;
  json?: true;
}

export function define(command: Command): void {
  command
    .argument(
      '<file...>',
      'a position table, or a BonnMotion, ns-2, ANSim, SUMO, GPX or Cooja trace; several are read as one',
    )
    .option('--at <seconds>', 'the time of the positions', numeric, 0)
    .option('--json', 'print one JSON object, with the periods in which each node is on')
    .addOption(new Option('--format <name>', 'in place of the format that is found').choices(FORMATS))
    .option('--dimensions <n>', '2 or 3, where the file does not say', numeric)
    .option('--columns <list>', "what a table's columns hold, such as name,skip,x,y", commaList)
    .option('--decimal <mark>', 'the decimal mark of a table: "." or ","')
    .option('--origin <place>', 'LATITUDE,LONGITUDE[,ELEVATION[,TIME]] of (0, 0, 0) and time 0', origin)
    .option('--encoding <label>', 'a code page, such as shift_jis')
    .action(printPositions);
}

function origin(text: string): Origin {
  const parts = commaList(text);
  const [latitude, longitude, elevation] = parts
    .slice(0, 3)
    .map((part, i) => (i === 2 && !part ? undefined : plainNumber(part)));
  if (
    latitude === undefined ||
    longitude === undefined ||
    parts.length > 4 ||
    [latitude, longitude, elevation].includes(NaN)
  )
    throw new InvalidArgumentError('Write it as 45.1,10.2 or as 45.1,10.2,20,2020-06-01T12:00:00Z.');
  return { latitude, longitude, elevation, time: parts.at(3) };
}

function printPositions(files: string[], { at, json, ...options }: Flags, command: Command): void {
  checkFlags(command, () => {
    checks.nonNegative('--at', at);
    checkMovementOptions('positions', options);
  });
  const movements = readMovements(files, { ...options, onNote: (note) => console.error(note) });
  const nodes = movements.map(({ name, mobility, active }) => {
    const position = mobility.at(at);
    // Fifteen digits hide the rounding of interpolation.
    const [x, y, z] = [position.x, position.y, position.z].map((metres) => Number(metres.toPrecision(15)));
    const state = active.some(({ from, to }) => from <= at && at < to) ? 'on' : 'off';
    return { name, x, y, z, state, active };
  });
  if (json) return void process.stdout.write(`${JSON.stringify({ at, nodes })}\n`);
  const switched = nodes.some(({ active: [first] }) => first?.from !== 0 || first.to < Infinity);
  const width = switched ? 5 : 4;
  const rows = nodes.map(({ name, x, y, z, state }) => [name, x, y, z, state].slice(0, width));
  process.stdout.write(csvTable(['node', 'x', 'y', 'z', 'state'].slice(0, width), rows));
}
