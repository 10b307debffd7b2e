// A LoRaWAN 1.0 device of class A.
import { timer, toDBm, until } from 'sideband';
import type { AnyPacket, Packet, Process, RFChannel, Random, Station, Transceiver } from 'sideband';
import { between, checkStation, flag, knownKeys, oneOf, refuse, wholeNumber } from '../../checks.js';
import type { Layer, Outcome } from '../../layer.js';
import { QueuedLayer, type Job } from '../../queued-layer.js';
import type { SendOptions } from '../../send-options.js';
import type { LayerStatistics } from '../../ticket.js';
import { asksForDownlink, backedOff } from './adr.js';
import { ClassA } from './class-a.js';
import { DATA_OPTIONS, dataRules, type DataOptions, type DataRules } from './data-options.js';
import { bytesIn, type LoraFrame } from './frame.js';
import { LINK_ADR_ANS_LENGTH, lengthOf, optionsLength } from './messages.js';
import type { Downlink, JoinAccept, JoinRequest, LinkSetting, Uplink } from './messages.js';
import { INVERTED, Modem, UPRIGHT } from './modem.js';
import { airTime } from './modulation.js';
import { DEVICE_CHIP, LORA_RADIO_OPTIONS, type LoraRadioOptions } from './phy-options.js';
import { cycleTime, type Channel } from './region.js';
import { serverOf, type LorawanServer, type Server } from './server.js';
import type { LorawanSession } from './session.js';

/** Options of {@link lorawan}. */
export interface LorawanOptions<P extends Packet = AnyPacket> extends DataOptions<P>, LoraRadioOptions {
  /** The device's network server, from {@link lorawanServer}. */
  server: LorawanServer<P>;
  /** The spreading factor that the device begins with. By default the region's slowest, which is 12 in {@link EU868}. */
  sf?: number;
  /** Adaptive data rate: whether the server may set the device's data rate and power. Default false. */
  adr?: boolean;
  /**
   * Whether the device joins over the air, before its first packet and after each crash. Default false: it has a
   * session from the start.
   */
  join?: boolean;
  /** The 16 bytes from which the keys of the device's sessions are derived. By default the bytes 0 to 15. */
  appKey?: Uint8Array;
  /** The session of a device that does not join. By default one is made up. */
  session?: LorawanSession;
  /**
   * The seconds by which a downlink may come early or late, up to 0.25. The receive windows are widened to suit.
   * Default 0.01.
   */
  rxError?: number;
}

/**
 * A LoRaWAN device, as {@link lorawan} returns it. All that it sends goes to its server. Its `maxBits` is what its data
 * rate can carry, or with `adr` what the slowest can.
 */
export interface LorawanDevice<P extends Packet = AnyPacket> extends Layer<P> {
  /** The device's transceiver. */
  readonly radio: Transceiver<LoraFrame<P>>;
  /** Counts of what the device has done so far. */
  readonly statistics: LayerStatistics;
  /** The spreading factor of the device's next packet. */
  readonly sf: number;
  /** The transmit power of the device's next packet, in milliwatts. */
  readonly power: number;
  /** The device's address and keys. Undefined until it has joined. */
  readonly session: LorawanSession | undefined;
  /** The device's age in seconds when its battery runs out, at the mean draw so far. Infinity without a battery. */
  readonly batteryLife: number;
}

const OPTIONS = [
  ...DATA_OPTIONS,
  ...LORA_RADIO_OPTIONS,
  ...['server', 'sf', 'adr', 'join', 'appKey', 'session', 'rxError'],
];
const USUAL_APP_KEY = Uint8Array.from({ length: 16 }, (_, i) => i);
const HOUR = 3600;

/** Makes a station a LoRaWAN device of class A. */
export function lorawan<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: LorawanOptions<P>,
): LorawanDevice<P> {
  checkStation('lorawan', station);
  knownKeys('lorawan', options ?? {}, OPTIONS);
  const server = serverOf('lorawan', options?.server);
  const { plan } = server;
  const offered = plan.region.dataRates.map(({ sf }) => sf);
  const dataRate = plan.dataRateOf(oneOf('lorawan: sf', options.sf ?? offered[0], offered));
  return new Device(station, channel, server, dataRate, options);
}

function checkKey(what: string, key: Uint8Array): Uint8Array {
  return key instanceof Uint8Array && key.length === 16
    ? Uint8Array.from(key)
    : refuse(`lorawan: ${what}`, key, 'a Uint8Array of 16 bytes');
}

const checkSession = ({ address, nwkSKey, appSKey }: LorawanSession): LorawanSession => ({
  address: wholeNumber('lorawan: session.address', address, 0, 2 ** 32 - 1),
  nwkSKey: checkKey('session.nwkSKey', nwkSKey),
  appSKey: checkKey('session.appSKey', appSKey),
});

/** The duty cycle of join requests, by the seconds since the device was switched on. */
const joinDutyCycle = (uptime: number): number => (uptime < HOUR ? 1e-2 : uptime < 11 * HOUR ? 1e-3 : 1e-4);

/** Every second try goes one data rate slower. */
const slowed = (dataRate: number, tries: number): number => Math.max(0, dataRate - (tries >> 1));

class Device<P extends Packet> extends QueuedLayer<P> implements LorawanDevice<P> {
  readonly radio: Transceiver<LoraFrame<P>>;
  session: LorawanSession | undefined = undefined;
  private readonly link: ClassA<P>;
  private readonly random: Random;
  private readonly data: DataRules<P>;
  private readonly adr: boolean;
  private readonly appKey: Uint8Array;
  private readonly first: LinkSetting;
  /** The most that its radio gives, in milliwatts. */
  private readonly mostPower: number;
  private readonly madeAt: number;
  private depletedAt: number | undefined = undefined;
  private setting: LinkSetting;
  private upCounter = 0;
  private downCounter = -1;
  /** Uplinks since the last downlink. */
  private unanswered = 0;
  private owesAck = false;
  private owesAdrAnswer = false;
  private devNonce = 0;
  /** These two are on its own clock. */
  private bootedAt = 0;
  private mayJoinAt = 0;

  constructor(
    station: Station,
    channel: RFChannel,
    private readonly server: Server<Packet>,
    dataRate: number,
    options: LorawanOptions<P>,
  ) {
    const { plan } = server;
    const adr = flag('lorawan: adr', options.adr ?? false);
    const maxBits = 8 * plan.roomAt(adr ? 0 : dataRate);
    // Its counter remembers a packet over a crash, and would have a repeat acknowledged.
    super(station, { name: 'lorawan', queueLimit: options.queueLimit, maxBits, durable: true });
    const joins = flag('lorawan: join', options.join ?? false);
    if (joins && options.session)
      refuse('lorawan: session', options.session, 'left out, as the device joins');
    const session = options.session && checkSession(options.session);
    const rxError = between('lorawan: rxError, in seconds,', options.rxError ?? 0.01, 0, 0.25);
    this.adr = adr;
    this.data = dataRules('lorawan', options);
    this.appKey = options.appKey ? checkKey('appKey', options.appKey) : USUAL_APP_KEY;
    this.random = station.random.stream('lorawan');
    const modem = new Modem<P>(station, channel, options, {
      name: 'lorawan',
      chip: DEVICE_CHIP,
      modulation: plan.uplink,
      radio: { frequency: plan.rx2.frequency, waveform: INVERTED, sentWaveform: UPRIGHT, state: 'sleep' },
    });
    this.radio = modem.radio;
    this.link = new ClassA(modem, plan, this.random, rxError);
    this.mostPower = modem.radio.power as number;
    const asStrong = plan.region.powersDbm.filter((each) => each >= toDBm(this.mostPower) - 1e-9).length;
    this.setting = this.first = { dataRate, txPower: Math.max(0, asStrong - 1) };
    this.madeAt = station.now;

    const subscriber = server.enrol(station, this.first.txPower);
    if (!joins) subscriber.session = this.session = session ?? server.newSession(station.id, this.appKey, 0);
    station.onCrash(() => {
      this.owesAck = this.owesAdrAnswer = false;
      if (joins) this.session = undefined;
      if (station.battery?.remaining === 0) this.depletedAt = station.now;
    });
    station.spawn(Device.sender<P>, this);
  }

  get sf(): number {
    return this.server.plan.sfOf(this.setting.dataRate);
  }

  get power(): number {
    return Math.min(this.mostPower, this.server.plan.powers[this.setting.txPower]);
  }

  get batteryLife(): number {
    const { battery, now } = this.station;
    if (!battery || battery.used() === 0) return Infinity;
    if (battery.remaining === 0) return (this.depletedAt ?? now) - this.madeAt;
    return (now - this.madeAt) * (1 + battery.remaining / battery.used());
  }

  override send(packet: P, options?: SendOptions): Process<Outcome> {
    const { id } = this.server.station;
    if ((packet?.to ?? id) !== id)
      refuse("The packet's to", packet.to, `the server's id, ${id}, or left out`);
    return super.send(packet, options);
  }

  private static *sender<P extends Packet>(this: void, device: Device<P>): Process {
    device.bootedAt = device.station.localTime;
    while (true) yield* device.carry((yield* device.jobs.receive()).item);
  }

  private *join(): Process {
    const { link, server, station, random } = this;
    const { plan } = server;
    this.setting = this.first;
    for (let tries = 0; tries <= this.data.retries; tries++) {
      yield* until(this.mayJoinAt);
      const channel = yield* link.pickChannel(plan.joinChannels);
      const message: JoinRequest = {
        type: 'join-request',
        devEui: station.id + 1,
        devNonce: this.devNonce++,
        appKey: this.appKey,
      };
      const dataRate = slowed(this.first.dataRate, tries);
      const seconds = airTime(lengthOf(message), plan.sfOf(dataRate), plan.uplink);
      // The random part keeps devices that have collided from doing so again.
      const pause =
        cycleTime(seconds, joinDutyCycle(station.localTime - this.bootedAt)) * random.uniform(1, 2);
      this.mayJoinAt = station.localTime + pause;
      const { power } = this;
      const to = server.anyGateway;
      const heard = yield* link.exchange(channel, { message, body: undefined, to, dataRate, power });
      if (!heard) {
        this.mayJoinAt = Math.max(this.mayJoinAt, station.localTime + random.uniform(1, 3));
        continue;
      }
      this.session = (heard.packet.message as JoinAccept).session;
      this.upCounter = this.unanswered = 0;
      this.downCounter = -1;
      if (this.adr) this.setting = { ...this.first, dataRate };
      return;
    }
  }

  private *carry(job: Job<P>): Process {
    const { link, station } = this;
    const { plan } = this.server;
    const { packet } = job;
    if (!this.session) yield* this.join();
    if (!this.session) return job.finish('no-route');
    // An answer that has no room beside the packet goes ahead of it.
    if (this.owesAdrAnswer && !this.hasRoomForAnswer(packet)) {
      const channel = yield* link.pickChannel(plan.channels);
      yield* this.transmit(channel, this.nextUplink(undefined), undefined, this.setting.dataRate);
    }
    let uplink: Uplink | undefined;
    for (let tries = 0; tries <= this.data.retries; tries++) {
      if (tries > 0) {
        // The random part comes last, or the duty cycle would bring two that have collided together again.
        yield* until(Math.max(station.localTime + 1, link.firstFree(plan.channels)));
        yield* timer(this.random.uniform(0, 2));
      }
      const channel = yield* link.pickChannel(plan.channels);
      if (!job.attempt()) return;
      uplink ??= this.nextUplink(packet);
      let dataRate = slowed(this.setting.dataRate, tries);
      while (plan.roomAt(dataRate) < uplink.payloadLength + optionsLength(uplink)) dataRate++;
      const reply = yield* this.transmit(channel, uplink, job, dataRate);
      if (!uplink.confirmed) return job.finish('sent');
      if (reply?.ack) return job.finish('acknowledged');
    }
    job.finish('no-ack');
  }

  private hasRoomForAnswer(packet: P | undefined): boolean {
    return bytesIn(packet) + LINK_ADR_ANS_LENGTH <= this.server.plan.roomAt(this.setting.dataRate);
  }

  private nextUplink(packet: P | undefined): Uplink {
    const { adr, unanswered } = this;
    if (adr) this.setting = backedOff(this.setting, unanswered, this.first.txPower);
    const uplink: Uplink = {
      type: 'uplink',
      session: this.session!,
      counter: this.upCounter++,
      confirmed: packet !== undefined && this.data.confirms(packet),
      ack: this.owesAck,
      adr,
      port: this.data.port,
      payloadLength: bytesIn(packet),
      adrAckReq: adr && asksForDownlink(unanswered),
      linkAdrAns: this.owesAdrAnswer && this.hasRoomForAnswer(packet),
    };
    this.unanswered++;
    this.owesAck = false;
    if (uplink.linkAdrAns) this.owesAdrAnswer = false;
    return uplink;
  }

  /** Sends an uplink once, and takes in the downlink that answers it. */
  private *transmit(
    channel: Channel,
    message: Uplink,
    job: Job<P> | undefined,
    dataRate: number,
  ): Process<Downlink | undefined> {
    const { server } = this;
    const power = job?.power ?? this.power;
    const to = server.anyGateway;
    const heard = yield* this.link.exchange(channel, { message, body: job?.packet, to, dataRate, power });
    if (!heard) return undefined;
    const { body } = heard.packet;
    const downlink = heard.packet.message as Downlink;
    const isNew = downlink.counter > this.downCounter;
    this.downCounter = Math.max(this.downCounter, downlink.counter);
    this.unanswered = 0;
    this.owesAck = downlink.confirmed;
    if (downlink.linkAdrReq) {
      this.setting = downlink.linkAdrReq;
      this.owesAdrAnswer = true;
    }
    // Only for the statistics: this filter would forget in a crash.
    this.isRepeat(server.station.id, downlink.counter, !isNew);
    if (isNew && body) this.deliver({ packet: body, from: server.station.id, level: heard.reception.level });
    return downlink;
  }
}
