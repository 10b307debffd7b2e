// The 802.15.4 radio as a slot uses it: on for a window or a frame, and asleep otherwise.
import { BOT, EMP, EOT, LOST, any, timer, until } from 'sideband';
import type { Packet, PacketWake, Process, RFChannel, Random, Station, Transceiver } from 'sideband';
import { atPower } from '../../send-options.js';
import { frequencyOf } from '../wpan/bands.js';
import type { WpanPpdu } from '../wpan/frame.js';
import { radioOptions } from '../wpan/phy-options.js';
import { isTsch, type Frame } from './frames.js';
import type { Settings } from './options.js';

export type Heard<P extends Packet> = Pick<PacketWake<'EOT', Frame<P>>, 'packet' | 'reception'>;

export class SlotRadio<P extends Packet> {
  readonly transceiver: Transceiver<Frame<P>>;
  /** The seconds from sleep to listening, and to sending. */
  readonly toListen: number;
  readonly toSend: number;
  private readonly frequencies: readonly number[];

  constructor(station: Station, channel: RFChannel<Frame<P>>, { channels, sensitivity, radio }: Settings) {
    const options = radioOptions('tsch', channels[0], channel as unknown as RFChannel<WpanPpdu>, {
      sensitivity,
      radio,
    });
    // It sleeps between a frame and its acknowledgement, so the standard's turnaround never comes into it.
    const takesTime = Object.values(radio.switching!).some((seconds) => seconds > 0);
    const switching = takesTime ? options.switching : undefined;
    this.transceiver = station.transceiver(channel, { ...options, switching, state: 'sleep' });
    this.toListen = options.switching.sleepToReceive;
    this.toSend = options.switching.sleepToTransmit;
    this.frequencies = channels.map(frequencyOf);
  }

  hop(asn: number, channelOffset: number): void {
    const { frequencies } = this;
    this.transceiver.tune(frequencies[(asn + channelOffset) % frequencies.length]);
  }

  /** A wait, from the call to wake up, for a frame to begin within so many seconds of listening. It can be reused. */
  window(seconds: number) {
    return any(this.transceiver.wait(BOT), timer(this.toListen + seconds));
  }

  /** Sends a frame whose first bit leaves at this time on the station's clock. */
  *sendAt(time: number, frame: Frame<P>, power?: number): Process {
    yield* until(time - this.toSend);
    yield* this.transceiver.transmit(frame, atPower(power));
  }

  /** Stays on for a frame that has begun, or for one that captures the receiver by `closes`. Returns it if it is for here. */
  *hearOut(first: Packet, closes: number): Process<Heard<P> | undefined> {
    const { transceiver } = this;
    const { station } = transceiver;
    const arriving = new Set([first]);
    const events = any(transceiver.wait(BOT), transceiver.wait(EOT), transceiver.wait(LOST));
    while (arriving.size > 0) {
      const wake = yield* events;
      const { packet } = wake;
      if (wake.type === BOT) {
        if (station.localTime <= closes) arriving.add(packet);
      } else if (arriving.delete(packet) && wake.type === EOT) {
        return isTsch(packet) && (packet.to ?? station.id) === station.id ? wake : undefined;
      }
    }
    return undefined;
  }

  /** Listens on one random channel after another until a frame comes that it `wants`. */
  *scan(scanTime: number, random: Random, wants: (frame: Frame<P>) => boolean): Process<Heard<P>> {
    const { transceiver } = this;
    while (true) {
      transceiver.tune(random.pick(this.frequencies));
      transceiver.setState('receive');
      const next = any(transceiver.wait(EMP), until(transceiver.station.localTime + scanTime));
      for (let wake = yield* next; wake.type === EMP; wake = yield* next) {
        if (!isTsch(wake.packet) || !wants(wake.packet)) continue;
        transceiver.setState('sleep');
        return wake;
      }
    }
  }
}
