// What the textbook MACs share: their frames, and the loop that serves their queues.
import type { AnyPacket, Packet, Process } from 'sideband';
import { limit, wholeNumber } from '../checks.js';
import type { Outcome } from '../layer.js';
import type { Job, QueuedLayer } from '../queued-layer.js';

/** Options that every textbook MAC takes. */
export interface FramingOptions {
  /** The bits of header that are added to each packet. Default 0. */
  headerBits?: number;
  /** How many packets may wait, besides the one being sent. Default Infinity. */
  queueLimit?: number;
}

export const FRAMING_OPTIONS = ['headerBits', 'queueLimit'];

export function framingSettings(protocol: string, options: FramingOptions): Required<FramingOptions> {
  return {
    headerBits: wholeNumber(`${protocol}: headerBits`, options.headerBits ?? 0),
    queueLimit: limit(`${protocol}: queueLimit`, options.queueLimit ?? Infinity, 1),
  };
}

/** A packet on the medium. */
export interface DataFrame<P extends Packet> extends AnyPacket {
  readonly kind: 'data';
  readonly from: number;
  readonly packet: P;
  /** Set if the sender awaits an acknowledgement. */
  readonly sequence: number | undefined;
}

export function dataFrame<P extends Packet>(
  from: number,
  packet: P,
  headerBits: number,
  sequence?: number,
): DataFrame<P> {
  return { kind: 'data', bits: packet.bits + headerBits, to: packet.to, from, packet, sequence };
}

/** Other protocols may share the medium, so a frame is not taken on trust. */
export function isData<P extends Packet>(frame: AnyPacket): frame is DataFrame<P> {
  return frame.kind === 'data' && frame.packet !== undefined;
}

/** Spawns the process that sends the layer's packets, one at a time. */
export function serve<P extends Packet>(
  layer: QueuedLayer<P>,
  send: (job: Job<P>) => Process<Outcome>,
): void {
  layer.station.spawn(function* sender(): Process {
    while (true) {
      const { item: job } = yield* layer.jobs.receive();
      job.finish(yield* send(job));
    }
  });
}
