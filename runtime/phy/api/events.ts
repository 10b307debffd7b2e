/** Edge event: a preamble starts to arrive, however weak. */
export const BOP = 'BOP' as const;
/** Edge event: a preamble ends, acquired or not. */
export const EOP = 'EOP' as const;
/** Edge event: a packet's body begins, and the receiver has acquired it. */
export const BOT = 'BOT' as const;
/** Edge event: the body of a packet for this station, or for all, begins, and the receiver has acquired it. */
export const BMP = 'BMP' as const;
/** Edge event: a packet has been received, whoever it is for. */
export const EOT = 'EOT' as const;
/** Edge event: a packet for this station, or for all, has been received. */
export const EMP = 'EMP' as const;
/** Edge event: a packet that gave BOT has ended, and was not received. The wake-up has the `reason`. */
export const LOST = 'LOST' as const;
/** Edge event: a packet that was lost has been decoded after all, as by cancelling its interferers. */
export const RECOVERED = 'RECOVERED' as const;
/** Edge event: a wrong bit of the packet given to `radio.follow` has ended. */
export const BERROR = 'BERROR' as const;
/** Any of the edge events, or any change of level. */
export const ANYEVENT = 'ANYEVENT' as const;
/** Level event: the channel is idle, or the radio does not listen. */
export const SILENCE = 'SILENCE' as const;
/** Level event: the channel is busy. */
export const ACTIVITY = 'ACTIVITY' as const;
/** Level event: the total level is at or below the threshold given to `radio.wait`. */
export const SIGLOW = 'SIGLOW' as const;
/** Level event: the total level is above the threshold given to `radio.wait`. */
export const SIGHIGH = 'SIGHIGH' as const;
/** Level event: the interference to the packet given to `radio.follow` is at or below a threshold. */
export const INTLOW = 'INTLOW' as const;
/** Level event: the interference to the packet given to `radio.follow` is above a threshold. */
export const INTHIGH = 'INTHIGH' as const;
/** The type of the wake-up of `radio.sense`. */
export const SENSED = 'SENSED' as const;
/** The type of the wake-up of `radio.ready`. */
export const READY = 'READY' as const;

/** What `radio.wait` takes. */
export type RadioEvent =
  | 'EMP'
  | 'EOT'
  | 'LOST'
  | 'RECOVERED'
  | 'BMP'
  | 'BOT'
  | 'EOP'
  | 'BOP'
  | 'BERROR'
  | 'ANYEVENT'
  | 'SILENCE'
  | 'ACTIVITY'
  | 'SIGLOW'
  | 'SIGHIGH'
  | 'INTLOW'
  | 'INTHIGH';

/** Each event's bit. The lower the bit, the more specific the event. */
export const BIT = {
  EMP: 1,
  EOT: 2,
  LOST: 4,
  BMP: 8,
  BOT: 16,
  EOP: 32,
  BOP: 64,
  BERROR: 128,
  ANYEVENT: 256,
  SILENCE: 512,
  ACTIVITY: 1024,
  SIGLOW: 2048,
  SIGHIGH: 4096,
  INTLOW: 8192,
  INTHIGH: 16384,
  RECOVERED: 32768,
} as const satisfies Record<RadioEvent, number>;

export const CARRIER_EVENTS = BIT.SILENCE | BIT.ACTIVITY;
export const THRESHOLD_EVENTS = BIT.SIGLOW | BIT.SIGHIGH | BIT.INTLOW | BIT.INTHIGH;
export const LEVEL_EVENTS = CARRIER_EVENTS | THRESHOLD_EVENTS;
