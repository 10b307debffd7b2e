// A fault of some traces: each mean RSSI is too high by ln(frames received).
import type { LinkRow } from './link-rows.js';
import type { Source } from './source.js';

/** Two decimals leave each of two readings up to 0.005 dB off. */
const ROUNDING = 0.0101;
const LEAST_WITNESSES = 4;

/**
 * No mean can lie below the radio's floor, so the fault shows in the lowest reading for each number of frames: those
 * lie on one curve, floor + ln(frames).
 */
function hasFrameBias(rows: readonly LinkRow[]): boolean {
  const lowest = new Map<number, number>();
  for (const { received, rssiDbm } of rows) {
    if (received && rssiDbm !== undefined && rssiDbm < (lowest.get(received) ?? Infinity))
      lowest.set(received, rssiDbm);
  }
  const floors = [...lowest].map(([frames, level]) => ({ frames, floor: level - Math.log(frames) }));
  const least = floors.reduce((low, { floor }) => Math.min(low, floor), Infinity);
  const witnesses = floors.filter(({ floor }) => floor < least + ROUNDING).map(({ frames }) => frames);
  return witnesses.length >= LEAST_WITNESSES && Math.max(...witnesses) >= 2 * Math.min(...witnesses);
}

const withoutFrameBias = (rssiDbm: number, received: number): number =>
  Math.round(100 * (rssiDbm - Math.log(received))) / 100;

/** Tells of the bias, or takes it off. Returns whether the rows still have it. */
export function settleBias(source: Source, rows: readonly LinkRow[], correct = false): boolean {
  const isBiased = hasFrameBias(rows);
  if (!correct) {
    if (isBiased) {
      const most = Math.log(rows.reduce((high, { received = 1 }) => Math.max(high, received), 1));
      source.notes.add(
        `The RSSI is too high by ln(frames received), up to ${most.toFixed(1)} dB: its lowest values follow that curve. ` +
          'To take it off, say --correct-rssi (in code, the option correctRssi).',
      );
    }
    return isBiased;
  }
  for (const row of rows) {
    if (row.rssiDbm === undefined) continue;
    if (row.received === undefined)
      source.fail(
        row.line,
        'The RSSI cannot be corrected without the number of frames received.',
        'Add it, or leave the RSSI as it is.',
      );
    row.rssiDbm = withoutFrameBias(row.rssiDbm, Math.max(1, row.received));
  }
  source.notes.add(
    `Took ln(frames received) off each RSSI${isBiased ? '' : ', though the rows show no sign of that bias'}.`,
  );
  return false;
}
