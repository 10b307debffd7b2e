/** Level event: a jam, or two or more packets, are at the port. The port's own signal counts. */
export const COLLISION = 'COLLISION' as const;
/** Level event: a jam is at the port. */
export const BOJ = 'BOJ' as const;
/** Edge event: the last of the jams at the port has ended. */
export const EOJ = 'EOJ' as const;

/** What `port.wait` takes. */
export type PortEvent =
  'EMP' | 'EOT' | 'LOST' | 'BMP' | 'BOT' | 'EOJ' | 'ANYEVENT' | 'SILENCE' | 'ACTIVITY' | 'COLLISION' | 'BOJ';

/** Each event's bit. The lower the bit, the more specific the event. */
export const PORT_BIT = {
  EMP: 1,
  EOT: 2,
  LOST: 4,
  BMP: 8,
  BOT: 16,
  EOJ: 32,
  ANYEVENT: 64,
  SILENCE: 128,
  ACTIVITY: 256,
  COLLISION: 512,
  BOJ: 1024,
} as const satisfies Record<PortEvent, number>;

export const PORT_LEVELS = PORT_BIT.SILENCE | PORT_BIT.ACTIVITY | PORT_BIT.COLLISION | PORT_BIT.BOJ;
