import type { AnyPacket, Packet, Process, RFChannel, Station, WaitRequest } from 'sideband';
import { checkStation, flag, knownKeys, limit, oneOf, refuse } from '../../checks.js';
import { Inbox, type DeliveryWake } from '../../inbox.js';
import { checkedCopy, crashed, type Layer, type Outcome } from '../../layer.js';
import { checkSendOptions, type SendOptions } from '../../send-options.js';
import { Ledger, Ticket, type LayerStatistics } from '../../ticket.js';
import { Answer, type WpanPending } from './answer.js';
import { notAssociated } from './association.js';
import { BROADCAST, USE_EXTENDED } from './constants.js';
import type { Device } from './core.js';
import { Directory } from './directory.js';
import type { Msdu, WpanAddress, WpanPpdu } from './frame.js';
import { PHY_OPTIONS, type WpanPhyOptions } from './phy-options.js';
import { WpanPhy } from './phy.js';
import { EXTENDED_ADDRESS, RULES, defaultPib, firstSequenceNumbers } from './pib.js';
import type { DerivedPib, WpanPib } from './pib.js';
import { EVENTS, getAttribute } from './primitives.js';
import type * as sap from './primitives.js';
import { isAddress, isShort, isWhole } from './ranges.js';
import { notScanned } from './scan.js';
import { Sublayer } from './sublayer.js';

/** Options of {@link wpan}. */
export interface WpanOptions extends WpanPhyOptions {
  /**
   * Attributes to start with. The defaults are the standard's, but for three that let stations talk at once:
   * macPANId is 0, macShortAddress is the station's id, and macRxOnWhenIdle is true.
   */
  pib?: Partial<WpanPib>;
  /** The MAC's 64-bit address. By default 0x0200000000000000n plus the station's id. */
  extendedAddress?: bigint;
  /** How many data frames may wait, besides the one being sent. More get TRANSACTION_OVERFLOW. Unlimited by default. */
  queueLimit?: number;
  /** How `send` transmits: with `ack`, in a `gts`, or `indirect`. Only `ack` is true by default. */
  txOptions?: sap.WpanDataRequest['txOptions'];
}

const FIRST_EXTENDED_ADDRESS = 0x0200000000000000n;
const EXPIRED: sap.WpanConfirm = { status: 'TRANSACTION_EXPIRED' };
const TX_OPTIONS = ['ack', 'gts', 'indirect'];
const DATA_PARAMETERS = ['srcAddrMode', 'dstPanId', 'dstAddr', 'msdu', 'msduHandle', 'txOptions'];

/**
 * An IEEE 802.15.4-2006 MAC. A request takes effect when it is called. For one that takes time, `yield*` waits
 * for the confirmation; the others return their status.
 */
export class WpanMac<P extends Packet = AnyPacket> implements Layer<P> {
  /** The PHY below the MAC, with its transceiver. */
  readonly phy: WpanPhy;
  /** The MAC's 64-bit address, aExtendedAddress. */
  readonly extendedAddress: bigint;
  private readonly device: Device;
  private sublayer: Sublayer;
  private readonly txOptions: sap.WpanDataRequest['txOptions'];

  /** @internal */
  constructor(
    /** The station that the MAC belongs to. */
    readonly station: Station,
    channel: RFChannel<WpanPpdu>,
    options: WpanOptions,
  ) {
    knownKeys('wpan', options, [...PHY_OPTIONS, 'pib', 'extendedAddress', 'queueLimit', 'txOptions']);
    const { extendedAddress = FIRST_EXTENDED_ADDRESS + BigInt(station.id), txOptions = {} } = options;
    const random = station.random.stream('mac');
    const pib = initialPib(station, defaultPib(random), options.pib);
    if (!EXTENDED_ADDRESS.allows(extendedAddress, pib))
      refuse('wpan: extendedAddress', extendedAddress, EXTENDED_ADDRESS.expected);
    knownKeys('wpan: txOptions', txOptions, TX_OPTIONS);
    for (const [name, value] of Object.entries(txOptions)) flag(`wpan: txOptions.${name}`, value);
    const queueLimit = limit('wpan: queueLimit', options.queueLimit ?? Infinity);

    this.txOptions = { ack: true, ...txOptions };
    this.extendedAddress = extendedAddress;
    const phy = (this.phy = new WpanPhy(station, channel, options, pib.macRxOnWhenIdle));
    const [directory, ledger, inbox] = [
      Directory.of(channel),
      new Ledger(station, 'wpan'),
      new Inbox<Msdu>(),
    ];
    this.device = { phy, random, directory, extendedAddress, queueLimit, ledger, inbox, listeners: {} };
    this.sublayer = new Sublayer(this.device, { ...pib });
    directory.byStation.set(station.id, () => this.sublayer.core.address);
    const switchOn = (): void => this.sublayer.switchOn();
    // eslint-disable-next-line require-yield -- a restart runs it again, and it only starts the others
    station.spawn(function* wpanPowerOn(): Process {
      switchOn();
    });
    station.onCrash(() => this.startOver({ ...pib, ...firstSequenceNumbers(random) }));
  }

  /** The MAC's attributes as they stand. To change one, use `mlmeSetRequest`. */
  get pib(): Readonly<WpanPib & DerivedPib> {
    return Object.freeze({ ...this.sublayer.core.pib, ...this.sublayer.derivedPib });
  }

  /** Calls `listener` with each indication, or each MCPS-DATA.confirm. */
  on<K extends keyof sap.WpanEvents>(name: K, listener: (event: sap.WpanEvents<P>[K]) => void): void {
    oneOf('The primitive', name, EVENTS);
    if (typeof listener !== 'function') refuse('The listener', listener, 'a function');
    const listeners: unknown[] = (this.device.listeners[name] ??= []);
    listeners.push(listener);
  }

  // Layer

  /** MCPS-DATA.request to the station `packet.to`, or to all, with the option `txOptions`. */
  send(packet: P, options?: SendOptions): Process<Outcome> {
    return this.sendCopy(checkedCopy(packet), options && checkSendOptions(options));
  }

  /**
   * The most bits that a packet may have: 928, with short addresses in one PAN. Extended addresses or a short slot
   * allow fewer.
   */
  get maxBits(): number {
    return MAX_MSDU_BITS;
  }

  /** Counts of what the MAC has done so far. */
  get statistics(): LayerStatistics {
    return this.device.ledger.statistics;
  }

  private *sendCopy(packet: P, options: SendOptions | undefined): Process<Outcome> {
    if (!this.station.alive) return new Ticket(this.device.ledger, packet, options).end(yield* crashed());
    const dstAddr = packet.to === undefined ? BROADCAST : this.addressOf(packet.to);
    const job = this.sublayer.data.request({ dstAddr, msdu: packet, txOptions: this.txOptions }, options);
    yield* job;
    return job.ticket.outcome ?? refuse("The packet's bits", packet.bits, FITS);
  }

  /** Waits for the next MSDU. They are kept from the first call on. */
  receive(): WaitRequest<DeliveryWake<P>> {
    return (this.device.inbox as unknown as Inbox<P>).receive(this);
  }

  // MCPS

  /** MCPS-DATA.request: sends a data frame. Its confirmation also comes as the event MCPS-DATA.confirm. */
  mcpsDataRequest(request: sap.WpanDataRequest<P>): WpanPending<sap.WpanDataConfirm> {
    knownKeys('mcpsDataRequest', request, DATA_PARAMETERS);
    if (request.txOptions !== undefined) knownKeys('txOptions', request.txOptions, TX_OPTIONS);
    return this.sublayer.data.request(request);
  }

  /** MCPS-PURGE.request: drops a frame that waits for its device. That frame is confirmed as expired. */
  mcpsPurgeRequest(msduHandle: number): sap.WpanStatus {
    return this.sublayer.transactions.purge(msduHandle);
  }

  // MLME

  /** MLME-GET.request: reads one of the MAC's attributes. */
  mlmeGetRequest<K extends keyof this['pib']>(attribute: K): sap.GetConfirm<this['pib'][K]> {
    return getAttribute<this['pib'], K>(this.pib, attribute);
  }

  /** MLME-SET.request: changes one of the MAC's attributes. */
  mlmeSetRequest<K extends keyof WpanPib>(attribute: K, value: WpanPib[K]): sap.SetStatus {
    return this.sublayer.set(attribute, value);
  }

  /**
   * MLME-RESET.request. By default it restores the standard's attributes: no PAN, no short address, and asleep when
   * idle. Requests that are still open are confirmed as expired.
   */
  mlmeResetRequest(setDefaultPib = true): sap.WpanStatus {
    this.startOver(setDefaultPib ? defaultPib(this.device.random) : this.sublayer.core.pib);
    return 'SUCCESS';
  }

  /** MLME-START.request: makes the station a coordinator, with beacons or without. */
  mlmeStartRequest(request: sap.WpanStartRequest = {}): sap.WpanStatus {
    const orders = ['beaconOrder', 'superframeOrder'];
    knownKeys('mlmeStartRequest', request, [
      'panId',
      'logicalChannel',
      ...orders,
      'panCoordinator',
      'startTime',
    ]);
    return this.station.alive ? this.sublayer.beaconer.start(request) : EXPIRED.status;
  }

  /** MLME-SYNC.request: finds the next beacon of the PAN macPANId, and by default tracks those after it. */
  mlmeSyncRequest(request: { logicalChannel?: number; trackBeacon?: boolean } = {}): sap.WpanStatus {
    knownKeys('mlmeSyncRequest', request, ['logicalChannel', 'trackBeacon']);
    const { logicalChannel = this.phy.channel, trackBeacon = true } = request;
    if (!this.phy.band.channels.includes(logicalChannel) || typeof trackBeacon !== 'boolean')
      return 'INVALID_PARAMETER';
    if (!this.station.alive) return EXPIRED.status;
    this.sublayer.tracker.synchronise(logicalChannel, trackBeacon);
    return 'SUCCESS';
  }

  /** MLME-RX-ENABLE.request: keeps the receiver on for this many symbols from when it has woken. 0 ends that. */
  mlmeRxEnableRequest(rxOnDuration: number): sap.WpanStatus {
    if (!isWhole(rxOnDuration, 0, 0xffffff)) return 'INVALID_PARAMETER';
    if (!this.station.alive) return EXPIRED.status;
    this.sublayer.receiver.enable(rxOnDuration);
    return 'SUCCESS';
  }

  /** MLME-SCAN.request: searches channels for energy, for PANs, or for a lost coordinator. */
  mlmeScanRequest(request: sap.WpanScanRequest): WpanPending<sap.WpanScanConfirm> {
    knownKeys('mlmeScanRequest', request, ['scanType', 'scanChannels', 'scanDuration']);
    return this.sublayer.core.request(this.sublayer.scanner.scan(request), notScanned(EXPIRED.status));
  }

  /** MLME-ASSOCIATE.request: asks to join a PAN. If that has beacons, first set macPANId and call `mlmeSyncRequest`. */
  mlmeAssociateRequest(request: sap.WpanAssociateRequest): WpanPending<sap.WpanAssociateConfirm> {
    const descriptor = ['logicalChannel', 'coordPanId', 'coordAddress', 'beacon', 'linkQuality', 'timestamp'];
    knownKeys('mlmeAssociateRequest', request, [...descriptor, 'capabilityInformation']);
    return this.sublayer.core.request(
      this.sublayer.association.associate(request),
      notAssociated(EXPIRED.status),
    );
  }

  /** MLME-ASSOCIATE.response: answers a device that asks to join. The status also comes as MLME-COMM-STATUS.indication. */
  mlmeAssociateResponse(response: sap.AssociateResponse): WpanPending<sap.WpanConfirm> {
    knownKeys('mlmeAssociateResponse', response, ['deviceAddress', 'assocShortAddress', 'status']);
    return this.sublayer.core.request(this.sublayer.association.respond(response), EXPIRED);
  }

  /** MLME-DISASSOCIATE.request: leaves a PAN, or sends a device away from one. */
  mlmeDisassociateRequest(request: sap.DisassociateRequest): WpanPending<sap.WpanConfirm> {
    knownKeys('mlmeDisassociateRequest', request, ['deviceAddress', 'txIndirect']);
    return this.sublayer.core.request(this.sublayer.association.disassociate(request), EXPIRED);
  }

  /** MLME-ORPHAN.response: tells a member that has lost its coordinator where its PAN is. Do not answer other devices. */
  mlmeOrphanResponse(response: sap.OrphanResponse): WpanPending<sap.WpanConfirm> {
    knownKeys('mlmeOrphanResponse', response, ['orphanAddress', 'shortAddress']);
    return this.sublayer.core.request(this.sublayer.association.respondToOrphan(response), EXPIRED);
  }

  /** MLME-POLL.request: asks for a frame that the coordinator keeps; by default, its own coordinator. */
  mlmePollRequest(
    request: { coordPanId?: number; coordAddress?: WpanAddress } = {},
  ): WpanPending<sap.WpanConfirm> {
    knownKeys('mlmePollRequest', request, ['coordPanId', 'coordAddress']);
    const { macPANId, macCoordShortAddress, macCoordExtendedAddress } = this.sublayer.core.pib;
    const own = macCoordShortAddress < USE_EXTENDED ? macCoordShortAddress : macCoordExtendedAddress;
    const { coordPanId = macPANId, coordAddress = own ?? BROADCAST } = request;
    if (!isShort(coordPanId) || !isAddress(coordAddress) || coordAddress === BROADCAST)
      return new Answer<sap.WpanConfirm>(this.station).give({ status: 'INVALID_PARAMETER' });
    return this.sublayer.core.request(this.sublayer.poller.poll({ coordPanId, coordAddress }), EXPIRED);
  }

  /** MLME-GTS.request: asks for a guaranteed time slot, or gives one back. The device must be tracking beacons. */
  mlmeGtsRequest(characteristics: sap.WpanGtsRequest): WpanPending<sap.WpanConfirm> {
    knownKeys('mlmeGtsRequest', characteristics, ['length', 'direction', 'allocate']);
    return this.sublayer.core.request(this.sublayer.ownSlots.request(characteristics), EXPIRED);
  }

  /** The new sublayer is on before the old one's requests expire, as a listener may make another at once. */
  private startOver(pib: WpanPib): void {
    const old = this.sublayer;
    old.core.stop();
    this.sublayer = new Sublayer(this.device, pib);
    this.sublayer.switchOn();
    old.expire();
  }

  /** A station without this MAC is called at the address that it would have. */
  private addressOf(id: number): WpanAddress {
    const address = this.device.directory.byStation.get(id)?.();
    return address ?? (id < USE_EXTENDED ? id : FIRST_EXTENDED_ADDRESS + BigInt(id));
  }
}

/** 127 octets, less 9 of header and 2 of checksum. */
const MAX_MSDU_BITS = 928;
const FITS = `few enough for one 802.15.4 frame and its slot: at most ${MAX_MSDU_BITS} with short addresses. Send it in parts`;

function initialPib(station: Station, defaults: WpanPib, given: Partial<WpanPib> = {}): WpanPib {
  knownKeys('wpan: pib', given, Object.keys(RULES));
  const macShortAddress = Math.min(station.id, USE_EXTENDED);
  const pib = { ...defaults, macPANId: 0, macShortAddress, macRxOnWhenIdle: true, ...given };
  for (const name of Object.keys(given) as (keyof WpanPib)[]) {
    if (!RULES[name].allows(pib[name], pib)) refuse(`wpan: pib.${name}`, pib[name], RULES[name].expected);
  }
  return pib;
}

/** Gives a station an IEEE 802.15.4-2006 MAC and PHY. */
export function wpan<P extends Packet = AnyPacket, C extends Packet = AnyPacket>(
  station: Station,
  channel: RFChannel<C>,
  options: WpanOptions = {},
): WpanMac<P> {
  checkStation('wpan', station);
  return new WpanMac(station, channel as unknown as RFChannel<WpanPpdu>, options);
}
