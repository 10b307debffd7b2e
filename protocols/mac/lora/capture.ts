// Which of two LoRa frames that overlap survives.
import { dB, type Interferer, type Packet } from 'sideband';
import { nonNegative, oneOf, refuse } from '../../checks.js';
import { isLora, type LoraFrame } from './frame.js';
import { SPREADING_FACTORS, symbolTime } from './modulation.js';

/** How a receiver judges frames that overlap. */
export interface CaptureOptions {
  /**
   * The least signal-to-interference ratio that a frame survives, for each pair of spreading factors. Name a published
   * table, or give your own in dB, by the wanted spreading factor and then the other, as for {@link sirMatrix}. With
   * 'none', any overlap within one spreading factor is fatal, and no other is. Default 'goursaud'.
   */
  capture?: 'goursaud' | 'croce' | 'none' | Readonly<Record<number, Readonly<Record<number, number>>>>;
  /**
   * How interferers count. With 'energy', the default, those of one spreading factor are summed, each by the share of
   * the frame that it overlaps, as in ns-3. With 'power', each counts alone and in full, as in LoRaSim and FLoRa.
   */
  captureBy?: 'energy' | 'power';
  /** A frame is not harmed by one that ends within this many of its first symbols. Default 0. */
  graceSymbols?: number;
}

/** Lets a level that is on a limit pass, whichever way decibels were rounded. */
export const ROUNDING = 1 - 1e-12;

/** Linear ratios. Rows and columns count from spreading factor 7. */
type Matrix = readonly (readonly number[])[];

const linear = (rows: number[][]): Matrix => rows.map((row) => row.map((value) => dB(value) * ROUNDING));

const MATRICES = {
  goursaud: linear([
    [6, -16, -18, -19, -19, -20],
    [-24, 6, -20, -22, -22, -22],
    [-27, -27, 6, -23, -25, -25],
    [-30, -30, -30, 6, -26, -28],
    [-33, -33, -33, -33, 6, -29],
    [-36, -36, -36, -36, -36, 6],
  ]),
  croce: linear([
    [1, -8, -9, -9, -9, -9],
    [-11, 1, -11, -12, -13, -13],
    [-15, -13, 1, -13, -14, -15],
    [-19, -18, -17, 1, -17, -18],
    [-22, -22, -21, -20, 1, -20],
    [-25, -25, -25, -24, -23, 1],
  ]),
  none: SPREADING_FACTORS.map((wanted) =>
    SPREADING_FACTORS.map((other) => (other === wanted ? Infinity : 0)),
  ),
};

function matrixOf(what: string, capture: NonNullable<CaptureOptions['capture']>): Matrix {
  if (typeof capture !== 'object')
    return MATRICES[oneOf(what, capture, ['goursaud', 'croce', 'none'] as const)];
  const entry = (wanted: number, other: number): number => {
    const least = capture[wanted]?.[other];
    if (typeof least === 'number' && !Number.isNaN(least)) return least;
    return refuse(`${what}[${wanted}][${other}]`, least, 'a number of dB, or -Infinity for no harm');
  };
  return linear(SPREADING_FACTORS.map((wanted) => SPREADING_FACTORS.map((other) => entry(wanted, other))));
}

/** Whether the tables apply to this pair. Any other signal is noise to the frame. */
export const isAlike = (frame: LoraFrame<Packet>, other: Packet): other is LoraFrame<Packet> =>
  isLora(other) && other.bandwidth === frame.bandwidth;

export class Capture {
  private readonly matrix: Matrix;
  private readonly byEnergy: boolean;
  private readonly graceSymbols: number;

  constructor(name: string, options: CaptureOptions) {
    this.matrix = matrixOf(`${name}: capture`, options.capture ?? 'goursaud');
    this.byEnergy =
      oneOf(`${name}: captureBy`, options.captureBy ?? 'energy', ['energy', 'power']) === 'energy';
    this.graceSymbols = nonNegative(`${name}: graceSymbols`, options.graceSymbols ?? 0);
  }

  /** Whether a frame that lasts `duration` seconds at `level` milliwatts outlives the LoRa frames among these. */
  spares(
    frame: LoraFrame<Packet>,
    level: number,
    duration: number,
    interferers: readonly Interferer[],
  ): boolean {
    const least = this.matrix[frame.sf - 7];
    const grace = this.graceSymbols * symbolTime(frame.sf, frame.bandwidth);
    const sums = [0, 0, 0, 0, 0, 0];
    for (const other of interferers) {
      const { packet, from, to } = other;
      if (!isAlike(frame, packet) || to <= grace) continue;
      const column = packet.sf - 7;
      sums[column] = this.byEnergy ? sums[column] + (other.level * (to - from)) / duration : other.level;
      if (level < least[column] * sums[column]) return false;
    }
    return true;
  }
}
