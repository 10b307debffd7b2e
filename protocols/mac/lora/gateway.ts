// A gateway passes on what it hears, and sends what its server books.
import { EOT, until } from 'sideband';
import type { Packet, Process, RFChannel, Station, Transceiver } from 'sideband';
import { checkStation, knownKeys } from '../../checks.js';
import type { LoraFrame } from './frame.js';
import { INVERTED, Modem, UPRIGHT } from './modem.js';
import { GATEWAY_CHIP, LORA_RADIO_OPTIONS, type LoraRadioOptions } from './phy-options.js';
import { cycleTime, type Channel } from './region.js';
import {
  serverOf,
  type LorawanServer,
  type Order,
  type Server,
  type Slot,
  type Transmitter,
} from './server.js';

/** Options of {@link lorawanGateway}. */
export interface LorawanGatewayOptions extends LoraRadioOptions {
  /** The gateway's network server, from {@link lorawanServer}. */
  server: LorawanServer<Packet>;
  /** How many frames the gateway can receive at once, over all channels. Default 8. */
  demodulators?: number;
}

/** A LoRaWAN gateway, as {@link lorawanGateway} returns it. It needs no process of yours. */
export interface LorawanGateway {
  /** The station that is the gateway. */
  readonly station: Station;
  /** The gateway's transceiver. */
  readonly radio: Transceiver<LoraFrame<Packet>>;
}

/** Makes a station a gateway of this server. It listens on all the server's channels, and is deaf while it sends. */
export function lorawanGateway(
  station: Station,
  channel: RFChannel,
  options: LorawanGatewayOptions,
): LorawanGateway {
  checkStation('lorawanGateway', station);
  knownKeys('lorawanGateway', options ?? {}, [...LORA_RADIO_OPTIONS, 'server', 'demodulators']);
  return new Gateway(station, channel, serverOf('lorawanGateway', options?.server), options);
}

/** A downlink's claim on the transmitter and on a sub-band, in seconds on the gateway's clock. */
interface Booking {
  readonly subBand: number;
  readonly start: number;
  readonly end: number;
  readonly restsUntil: number;
}

class Gateway implements LorawanGateway, Transmitter {
  readonly radio: Transceiver<LoraFrame<Packet>>;
  private readonly modem: Modem<Packet>;
  /** The seconds that it needs before a frame. */
  private readonly lead: number;
  /** They outlive a crash, so that a reboot cannot break the duty cycle. */
  private bookings: Booking[] = [];

  constructor(
    readonly station: Station,
    channel: RFChannel,
    private readonly server: Server<Packet>,
    options: LorawanGatewayOptions,
  ) {
    const { plan } = server;
    const otherBands = plan.channels.map(({ frequency }) => ({ frequency }));
    this.modem = new Modem(station, channel, options, {
      name: 'lorawanGateway',
      chip: GATEWAY_CHIP,
      modulation: plan.downlink,
      demodulators: options.demodulators ?? 8,
      radio: { ...otherBands[0], otherBands, waveform: UPRIGHT, sentWaveform: INVERTED },
    });
    this.radio = this.modem.radio;
    const { receiveToTransmit = 0, transmitToReceive = 0, retune = 0 } = options.radio?.switching ?? {};
    this.lead = transmitToReceive + receiveToTransmit + retune + station.net.toSeconds(2);
    server.addGateway(station);
    station.spawn(forwarder, this);
  }

  *forward(): Process {
    const { radio, station } = this;
    while (true) {
      const { packet, reception } = yield* radio.wait(EOT);
      const { level } = reception;
      this.server.hear(packet, {
        gateway: this,
        level,
        snr: level / radio.noise,
        endedAt: station.localTime,
      });
    }
  }

  isFree({ channel, start, airTime }: Slot): boolean {
    const { station, lead } = this;
    if (!station.alive || start - lead < station.localTime) return false;
    const wanted = bookingOf(channel, start, airTime);
    return this.bookings.every(
      (other) =>
        (other.end + lead <= start || wanted.end + lead <= other.start) &&
        (other.subBand !== wanted.subBand || other.restsUntil <= start || wanted.restsUntil <= other.start),
    );
  }

  book(slot: Slot, order: Order): void {
    const now = this.station.localTime;
    this.bookings = this.bookings.filter(({ restsUntil }) => restsUntil > now);
    this.bookings.push(bookingOf(slot.channel, slot.start, slot.airTime));
    this.station.spawn(downlink, this, slot, order);
  }

  *send({ channel, start, sf }: Slot, { message, body, to, power, onSent }: Order): Process {
    const { radio, modem } = this;
    yield* until(start - this.lead);
    // A fast clock can run into the end of the frame before.
    if (radio.transmitting) yield* radio.ready();
    radio.setState('transmit');
    radio.tune(channel.frequency);
    modem.sf = sf;
    yield* until(start);
    yield* modem.transmit(message, body, to, power);
    radio.setState('receive');
    onSent?.();
  }
}

function bookingOf({ subBand, dutyCycle }: Channel, start: number, airTime: number): Booking {
  return {
    subBand,
    start,
    end: start + cycleTime(airTime, 1),
    restsUntil: start + cycleTime(airTime, dutyCycle),
  };
}

function* forwarder(gateway: Gateway): Process {
  yield* gateway.forward();
}

function* downlink(gateway: Gateway, slot: Slot, order: Order): Process {
  yield* gateway.send(slot, order);
}
