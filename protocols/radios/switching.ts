import type { TransceiverOptions } from 'sideband';

/** A chip starts its crystal to wake, and settles its synthesiser for every change. Both are in seconds. */
export const switchingOf = (crystal: number, settling: number): TransceiverOptions['switching'] => ({
  sleepToReceive: crystal + settling,
  sleepToTransmit: crystal + settling,
  receiveToTransmit: settling,
  transmitToReceive: settling,
  retune: settling,
});
