import type { AnyPacket, Packet } from 'sideband';
import { refuse } from '../checks.js';
import type { Layer } from '../layer.js';
import { Attachment } from './attachment.js';
import { UpperSide, type AddressedLayer } from './upper-side.js';

/**
 * A private share of a layer: it receives only what was sent under the same name. The library's network and
 * localization protocols take such a share themselves, and the layer's own `receive` gives what none of them claims.
 */
export function multiplex<P extends Packet = AnyPacket>(lower: Layer, name: string): AddressedLayer<P> {
  if (typeof name !== 'string' || name === '') refuse('multiplex: name', name, 'some text');
  const link = new Attachment<Packet & { readonly packet: P }>(lower, name, ({ packet }, { from, level }) =>
    upper.deliver(packet, from, level),
  );
  const upper: UpperSide<P> = new UpperSide(link, link.address);
  return upper.layer((packet) => link.send({ bits: packet.bits, to: packet.to, packet }));
}
