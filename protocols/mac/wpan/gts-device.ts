// Guaranteed time slots at the device: asking for them, and following what beacons say of them (7.5.7).
import type { Process } from 'sideband';
import { Answer } from './answer.js';
import { USE_EXTENDED, aGTSDescPersistenceTime } from './constants.js';
import type { GtsDescriptor, GtsDirection, WpanBeacon } from './frame.js';
import { HeldSlots } from './gts.js';
import type { WpanConfirm, WpanGtsRequest } from './primitives.js';
import { isWhole } from './ranges.js';

type Request = { readonly length: number; readonly answer: Answer<GtsDescriptor> };

export class OwnSlots extends HeldSlots {
  private readonly requests = new Map<GtsDirection, Request | undefined>();

  /** MLME-GTS.request. */
  *request(characteristics: WpanGtsRequest): Process<WpanConfirm> {
    const { core, requests, transmitter } = this;
    const { macShortAddress: srcAddr } = core.pib;
    const { incoming } = core.pan;
    const { length, direction, allocate = true } = characteristics;
    const valid = isWhole(length, 1, 15) && ['transmit', 'receive'].includes(direction);
    if (!valid || typeof allocate !== 'boolean') return { status: 'INVALID_PARAMETER' };
    if (srcAddr >= USE_EXTENDED) return { status: 'NO_SHORT_ADDRESS' };
    const held = this.find(srcAddr, direction);
    const possible = allocate ? !held && !requests.has(direction) : held?.length === length;
    if (!possible || !incoming.running) return { status: 'INVALID_PARAMETER' };

    const command = core.command({ id: 'gtsRequest', length, direction, allocate }, { srcAddr });
    if (held) {
      this.remove(held);
      return { status: yield* transmitter.sendCommand(command) };
    }
    const answer = new Answer<GtsDescriptor>(core.station);
    // Until the coordinator has the request, its beacons can only repeat an older answer.
    requests.set(direction, undefined);
    const status = yield* transmitter.sendCommand(command);
    requests.set(direction, { length, answer });
    for (let beacons = 0; status === 'SUCCESS' && beacons < aGTSDescPersistenceTime; beacons++) {
      if (answer.given || !incoming.running) break;
      yield* incoming.next;
    }
    requests.delete(direction);
    if (answer.value) return { status: answer.value.startingSlot > 0 ? 'SUCCESS' : 'DENIED' };
    return { status: status === 'SUCCESS' ? 'NO_DATA' : status };
  }

  /** Takes up, moves or drops its own slots, as a beacon says. */
  readDescriptors(beacon: WpanBeacon): void {
    const { pib, pan } = this.core;
    for (const descriptor of beacon.gts) {
      const { device, direction, startingSlot } = descriptor;
      if (device !== pib.macShortAddress) continue;
      const held = this.find(device, direction);
      const request = pan.incoming.running ? this.requests.get(direction) : undefined;
      if (held) {
        held.startingSlot = descriptor.length === held.length ? startingSlot : 0;
      } else if (request && (startingSlot === 0 || descriptor.length === request.length)) {
        if (startingSlot > 0) this.add(descriptor);
        request.answer.give(descriptor);
      }
    }
    // A coordinator that has restarted withdraws nothing. It gives the slot to the CAP, or to another device.
    const isLost = (gts: GtsDescriptor): boolean =>
      gts.device !== pib.macShortAddress ||
      gts.startingSlot <= beacon.finalCapSlot ||
      beacon.gts.some((other) => displaces(other, gts));
    for (let lost; (lost = this.slots.find(isLost));) this.lose(lost);
  }

  /** As when synchronisation is lost. */
  loseAll(): void {
    for (let gts; (gts = this.slots.at(-1));) this.lose(gts);
  }
}

const displaces = (a: GtsDescriptor, b: GtsDescriptor): boolean =>
  (a.device !== b.device || a.direction !== b.direction) &&
  a.startingSlot > 0 &&
  a.startingSlot < b.startingSlot + b.length &&
  b.startingSlot < a.startingSlot + a.length;
