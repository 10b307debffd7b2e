import { finite, knownKeys, positive, refuse } from './checks.js';
import type { Outcome } from './layer.js';

/** What `send` may be told about one packet. */
export interface SendOptions {
  /** A packet of a higher priority leaves the queue first. It does not interrupt the one being sent. Default 0. */
  priority?: number;
  /** The transmit power for the frames that carry the packet, in milliwatts. By default the radio's own. */
  power?: number;
  /** The time on the station's clock at which the layer gives up, with the outcome 'timeout'. By default none. */
  deadline?: number;
  /** A new {@link Receipt}, which the layer fills in as the packet goes, and which can cancel the packet. */
  receipt?: Receipt;
}

/** The record of one `send`: pass it as the option `receipt`. Its times are undefined until they have come. */
export class Receipt {
  /** How often the packet has been tried. */
  attempts = 0;
  /** When the layer took the packet, in seconds on the station's clock. */
  queuedAt: number | undefined = undefined;
  /** When the packet was first tried, in seconds on the station's clock. */
  firstAttemptAt: number | undefined = undefined;
  /** When the packet had its outcome, in seconds on the station's clock. */
  finishedAt: number | undefined = undefined;
  /** What became of the packet. Undefined until that is known. */
  outcome: Outcome | undefined = undefined;
  /** @internal */
  isCancelled = false;
  /** @internal Set by the layer that has the packet. */
  onCancel: (() => void) | undefined = undefined;

  /** Makes `send` return 'cancelled', unless it has its outcome already. A frame that is on the air is not cut short. */
  cancel(): void {
    this.isCancelled = true;
    this.onCancel?.();
  }
}

/** The options that pass a packet's own power down, to a radio or a lower layer. Most packets have none, and allocate none. */
export const atPower = (power: number | undefined): { power: number } | undefined =>
  power === undefined ? undefined : { power };

export function checkSendOptions(options: SendOptions): SendOptions {
  knownKeys('send', options, ['priority', 'power', 'deadline', 'receipt']);
  const { priority, power, deadline, receipt } = options;
  if (priority !== undefined) finite('send: priority', priority);
  if (power !== undefined) positive('send: power, in milliwatts,', power);
  if (deadline !== undefined && deadline !== Infinity)
    finite("send: deadline, a time on the station's clock,", deadline);
  if (receipt !== undefined && !(receipt instanceof Receipt))
    refuse('send: receipt', receipt, 'a new Receipt()');
  return { priority, power, deadline, receipt };
}
