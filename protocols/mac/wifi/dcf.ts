// The distributed coordination function (9.2). Clause numbers are those of IEEE 802.11-2007.
import { EOT, TIMER, any, timer, us } from 'sideband';
import type { AnyPacket, Packet, Process, RFChannel, Station, Transceiver } from 'sideband';
import { checkStation, demandResolution } from '../../checks.js';
import { addresseeOf, passesBy, type Layer, type Outcome } from '../../layer.js';
import { QueuedLayer, type Job } from '../../queued-layer.js';
import type { LayerStatistics } from '../../ticket.js';
import { Aarf } from './aarf.js';
import { MediumAccess } from './access.js';
import { CarrierSense } from './carrier-sense.js';
import {
  ACK_BYTES,
  CTS_BYTES,
  DATA_OVERHEAD,
  MAX_BODY_BYTES,
  RTS_BYTES,
  SEQUENCE_NUMBERS,
} from './frames.js';
import { makeFrame, type Fields, type WifiFrame } from './frames.js';
import { Settings, type WifiOptions } from './options.js';
import { airTime, type Mode } from './phy.js';
import { radioOptions } from './radio.js';

/** An IEEE 802.11 station, as {@link wifi} returns it. */
export interface WifiMac<P extends Packet = AnyPacket> extends Layer<P> {
  /** The MAC's transceiver. */
  readonly radio: Transceiver<WifiFrame<P>>;
  /** What it has done so far. */
  readonly statistics: LayerStatistics;
  /** The rate of the next data frame to the station with this id, in bits per second. */
  rateTo(id: number): number;
}

/** IEEE 802.11a, b or g in an ad hoc network: the DCF on a transceiver of its own. */
export function wifi<P extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel,
  options: WifiOptions = {},
): WifiMac<P> {
  checkStation('wifi', station);
  demandResolution('wifi', station, us(1));
  const settings = new Settings(options);
  const air = channel as unknown as RFChannel<WifiFrame<P>>;
  return new Dcf(station.transceiver(air, radioOptions(settings.phy, channel, options)), settings);
}

class Dcf<P extends Packet> extends QueuedLayer<P> implements WifiMac<P> {
  private readonly medium: CarrierSense<P>;
  private readonly access: MediumAccess<P>;
  private readonly rates = new Map<number, Aarf>();
  private readonly afterSifs;

  constructor(
    readonly radio: Transceiver<WifiFrame<P>>,
    private readonly settings: Settings,
  ) {
    super(radio.station, { name: 'wifi', queueLimit: settings.queueLimit, maxBits: 8 * MAX_BODY_BYTES });
    const { station } = radio;
    this.medium = new CarrierSense(radio, settings);
    this.access = new MediumAccess(station, this.medium, settings);
    this.afterSifs = timer(us(settings.sifs));
    station.onCrash(() => this.rates.clear());
    station.spawn(this.transmitter.bind(this));
    station.spawn(this.receiver.bind(this));
  }

  rateTo(id: number): number {
    return this.rateControl(id).mode.rate;
  }

  /** A frame that is waiting when the post-backoff ends needs no backoff of its own. */
  private *transmitter(): Process {
    const { access, jobs } = this;
    for (;;) {
      let job: Job<P> | undefined = (yield* jobs.receive()).item;
      yield* access.basicAccess(job);
      for (; job; job = jobs.take()) {
        const to = addresseeOf(this.station, job.packet);
        job.finish(to === undefined ? yield* this.broadcast(job) : yield* this.unicast(job, to));
        yield* access.postBackoff();
      }
    }
  }

  private dataFrame({ packet: body, sequence: count }: Job<P>): Fields<P> {
    const sequence = (count - 1) % SEQUENCE_NUMBERS;
    const length = DATA_OVERHEAD + Math.ceil(body.bits / 8);
    return {
      kind: 'data',
      to: addresseeOf(this.station, body),
      duration: 0,
      length,
      body,
      sequence,
      retry: false,
    };
  }

  /** No RTS, no ACK and no retry. */
  private *broadcast(job: Job<P>): Process<Outcome> {
    if (!job.attempt()) return 'cancelled';
    yield* this.transmit(this.dataFrame(job), this.settings.basicModes[0], job.power);
    return 'sent';
  }

  /** Each failure doubles the contention window, until a retry limit is reached. */
  private *unicast(job: Job<P>, to: number): Process<Outcome> {
    const { settings } = this;
    const data = this.dataFrame(job);
    const rateControl = this.rateControl(to);
    const long = data.length > settings.rtsThreshold;
    let [window, shortRetries, longRetries, retry] = [settings.cwMin, 0, 0, false];
    while (job.attempt()) {
      const { mode } = rateControl;
      const duration = settings.sifs + airTime(settings.controlMode(mode), ACK_BYTES);
      if (long && !(yield* this.requestToSend(job, mode, airTime(mode, data.length) + duration))) {
        shortRetries++;
      } else if (yield* this.exchange({ ...data, duration, retry }, mode, job.power, 'ack')) {
        rateControl.succeeded();
        return 'acknowledged';
      } else {
        rateControl.failed();
        retry = true;
        if (long) longRetries++;
        // The CTS before a long frame has reset the short count.
        shortRetries = long ? 0 : shortRetries + 1;
      }
      if (shortRetries >= settings.shortRetryLimit || longRetries >= settings.longRetryLimit) return 'no-ack';
      window = Math.min(2 * window + 1, settings.cwMax);
      yield* this.access.backOff(window, job);
    }
    return 'cancelled';
  }

  /** Reserves the medium for `time` microseconds of data and ACK. Returns whether the data may go now. */
  private *requestToSend({ packet: { to }, power }: Job<P>, dataMode: Mode, time: number): Process<boolean> {
    const mode = this.settings.rtsMode(dataMode);
    const duration = 2 * this.settings.sifs + airTime(mode, CTS_BYTES) + time;
    const cleared = yield* this.exchange(
      { kind: 'rts', to, duration, length: RTS_BYTES },
      mode,
      power,
      'cts',
    );
    if (cleared) yield this.afterSifs;
    return cleared;
  }

  /** 9.2.5.7 and 9.2.8: sends a frame. The next to begin within the timeout must be its response. */
  private *exchange(
    fields: Fields<P>,
    mode: Mode,
    power: number | undefined,
    response: 'cts' | 'ack',
  ): Process<boolean> {
    const { settings, radio, medium } = this;
    yield* this.transmit(fields, mode, power);
    let start = yield* any(medium.frameStart, timer(us(settings.sifs + settings.slot)));
    if (start.type === TIMER) {
      if (!settings.timeouts && !radio.busy()) return false;
      start = yield* any(medium.frameStart, timer(us(settings.controlMode(mode).rxStartDelay)));
    }
    if (start.type === TIMER) {
      medium.defer();
      return false;
    }
    const { type, packet } = yield* medium.frameEnd;
    return type === EOT && packet.kind === response && packet.to === this.station.id;
  }

  /** A response goes after SIFS, whatever the state of the medium. */
  private *receiver(): Process {
    const { medium } = this;
    for (;;) {
      const wake = yield* medium.overhear();
      const frame = wake.packet;
      if (frame.kind === 'data') {
        if (passesBy(this.station, frame.body!)) continue;
        if (frame.to === undefined || !this.isRepeat(frame.from, frame.sequence!, frame.retry))
          this.deliver({ packet: frame.body!, from: frame.from, level: wake.reception.level });
        if (frame.to !== undefined) yield* medium.occupy(this.respond(frame, 'ack', ACK_BYTES));
      } else if (frame.kind === 'rts' && !medium.reserved) {
        yield* medium.occupy(this.respond(frame, 'cts', CTS_BYTES));
      }
    }
  }

  private *respond(frame: WifiFrame<P>, kind: 'cts' | 'ack', length: number): Process {
    const mode = this.settings.controlMode(frame.mode);
    const duration =
      kind === 'ack' ? 0 : Math.max(0, frame.duration - this.settings.sifs - airTime(mode, length));
    yield this.afterSifs;
    yield* this.transmit({ kind, to: frame.from, duration, length }, mode);
  }

  private *transmit(fields: Fields<P>, mode: Mode, power?: number): Process {
    const { radio } = this;
    // A decider that takes several frames at once can make two of ours fall due together. The later is lost.
    if (radio.transmitting) return;
    const emission = power === undefined ? mode.emission : { ...mode.emission, power };
    yield* this.medium.occupy(
      radio.transmit(makeFrame(fields, this.station.id, mode, radio.frequency), emission),
    );
  }

  private rateControl(id: number): Aarf {
    if (!this.rates.has(id)) this.rates.set(id, new Aarf(this.settings.dataModes));
    return this.rates.get(id)!;
  }
}
