// Reception, filtering and acknowledgement (7.5.6.2 and 7.5.6.4.2).
import { EMP, EOT, any, timer, type Process, type ProcessHandle, type Reception } from 'sideband';
import type { Association } from './association.js';
import { BROADCAST } from './constants.js';
import type { Core } from './core.js';
import { indicateData } from './data.js';
import { Duplicates } from './duplicates.js';
import { WIRE } from './encode.js';
import { LEAST_OCTETS, ppduBits, type WpanFrame, type WpanPpdu } from './frame.js';
import type { Procedures } from './procedures.js';

const ACK_BITS = ppduBits(LEAST_OCTETS);

export class Receiver {
  private readonly core = this.procedures.core;
  private readonly duplicates = new Duplicates();
  private overhearUntil = 0;
  private overhearing: ProcessHandle | undefined;
  /** Ends what MLME-RX-ENABLE.request began. */
  private disable: (() => void) | undefined;

  constructor(
    private readonly procedures: Procedures,
    private readonly association: Association,
  ) {}

  *run(): Process {
    const { core } = this;
    const frameForMe = core.radio.wait(EMP);
    while (true) {
      const wake = yield* frameForMe;
      const frame = wake.packet;
      if (frame.type === 'ack' || frame.type === 'raw' || core.pib.macPromiscuousMode) continue;
      const ack = this.receive(frame, wake.reception);
      if (ack) yield* core.radio.transmit(ack);
    }
  }

  /**
   * Looks at the frames that are marked for other stations: in promiscuous mode, and just after a change of address.
   * A frame is marked when it leaves, so for a while the marks may be out of date.
   */
  overhear(newAddress = false): void {
    const { core } = this;
    if (newAddress) this.overhearUntil = core.now + 2 * core.phy.maxFrameDuration * core.symbolTime;
    if (core.station.alive && this.overhearing?.done !== false)
      this.overhearing = core.spawn('overhearer', this.overhearer());
  }

  private *overhearer(): Process {
    const { core } = this;
    const { radio, station } = core;
    while (core.pib.macPromiscuousMode || core.now < this.overhearUntil) {
      const limit = core.pib.macPromiscuousMode ? Infinity : this.overhearUntil - core.now + core.symbolTime;
      const wake = yield* any(radio.wait(EOT), timer(limit));
      if (wake.type !== EOT || wake.packet.type === 'raw') continue;
      const frame = wake.packet;
      if (core.pib.macPromiscuousMode) {
        const payload = frame.wire.bytes(frame).subarray(0, -2);
        indicateData(core, frame, wake.reception, { bits: 8 * payload.length, payload });
      } else if (frame.type !== 'ack' && frame.to !== undefined && frame.to !== station.id) {
        const ack = this.receive(frame, wake.reception);
        if (ack) yield* radio.transmit(ack);
      }
    }
  }

  /** Acts on a frame, and returns the acknowledgement to send. */
  private receive(frame: WpanFrame, reception: Reception<WpanPpdu>): WpanFrame | undefined {
    const { core, association } = this;
    const { scanner, tracker, poller, transactions, grantedSlots } = this.procedures;
    const accepted = core.trx.lentUntil ? scanner.receive(frame, reception) : passesFilter(core, frame);
    if (!accepted) return undefined;
    if (frame.beacon) return void tracker.receive(frame, frame.beacon, reception, association.isJoining);

    const acknowledged = frame.ackRequest === true && frame.dstAddr !== BROADCAST;
    const framePending = frame.command?.id === 'dataRequest' && transactions.hasFrameFor(frame.srcAddr);
    const repeated = acknowledged && this.duplicates.repeats(core, frame, poller.busyUntil !== undefined);
    if (repeated && frame.msdu) core.device.ledger.counts.repeats++;
    const polled = poller.receive(frame);
    if (frame.msdu) {
      grantedSlots.noteUse(frame);
      // An empty frame only tells a polling device that there is nothing for it.
      if (!repeated && (frame.msdu.bits > 0 || !polled)) indicateData(core, frame, reception, frame.msdu);
    } else if (framePending) {
      transactions.releaseFrameFor(frame.srcAddr);
    } else if (!repeated) {
      this.receiveCommand(frame);
    }
    // A listener may have reset the MAC, and a decider that does not lock on may have passed two frames at once.
    if (!acknowledged || !core.trx.connected || core.radio.transmitting) return undefined;
    const { sequence, from: to } = frame;
    return { bits: ACK_BITS, to, from: core.station.id, wire: WIRE, type: 'ack', sequence, framePending };
  }

  private receiveCommand(frame: WpanFrame): void {
    const { beaconer, grantedSlots, scanner } = this.procedures;
    const command = frame.command!;
    if (command.id === 'beaconRequest') return beaconer.answerRequest();
    if (command.id === 'gtsRequest') return grantedSlots.receiveRequest(frame, command);
    if (typeof frame.srcAddr !== 'bigint') return;
    if (command.id === 'coordinatorRealignment') scanner.realign(frame.srcAddr, command);
    else this.association.receive(frame.srcAddr, command);
  }

  /** MLME-RX-ENABLE.request: keeps the receiver on for this many symbols from when it has woken. */
  enable(symbols: number): void {
    const { core, disable } = this;
    this.disable = symbols > 0 ? core.trx.listen() : undefined;
    disable?.();
    if (this.disable) core.spawn('rxEnable', rxEnable(core, symbols, this.disable));
  }
}

function* rxEnable(core: Core, symbols: number, release: () => void): Process {
  if (!core.radio.listening) yield* core.radio.ready();
  yield* timer(symbols * core.symbolTime);
  release();
}

/** The third level of filtering. */
function passesFilter(core: Core, frame: WpanFrame): boolean {
  const { macPANId, macShortAddress } = core.pib;
  const { dstPanId, dstAddr } = frame;
  if (frame.type === 'beacon') return macPANId === BROADCAST || frame.srcPanId === macPANId;
  if (dstAddr === undefined) return core.pan.role === 'panCoordinator' && frame.srcPanId === macPANId;
  if (dstPanId !== macPANId && dstPanId !== BROADCAST) return false;
  return dstAddr === macShortAddress || dstAddr === BROADCAST || dstAddr === core.device.extendedAddress;
}
