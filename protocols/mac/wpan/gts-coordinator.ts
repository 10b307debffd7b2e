// Guaranteed time slots at the PAN coordinator: allocation, reallocation and expiry (7.5.7).
import { LIST_LIMIT, aBaseSlotDuration, aGTSDescPersistenceTime } from './constants.js';
import { aMinCAPLength, aNumSuperframeSlots } from './constants.js';
import { mpduOctets, ppduBits, type CommandOf, type GtsDescriptor, type WpanFields } from './frame.js';
import { HeldSlots, type Gts } from './gts.js';

/** Its slots are in order from the end of the superframe backward. */
export class GrantedSlots extends HeldSlots {
  private announcements: { readonly descriptor: GtsDescriptor; beacons: number }[] = [];

  get finalCapSlot(): number {
    return (this.slots.at(-1)?.startingSlot ?? aNumSuperframeSlots) - 1;
  }

  receiveRequest({ srcAddr }: WpanFields, { length, direction, allocate }: CommandOf<'gtsRequest'>): void {
    const { pan, pib } = this.core;
    if (pan.role !== 'panCoordinator' || !pan.outgoing.running || typeof srcAddr !== 'number') return;
    const held = this.find(srcAddr, direction);
    if (held && allocate && held.length === length) return this.announce(held);
    if (held && (allocate || held.length === length)) this.deallocate(held);
    if (!allocate || !pib.macGTSPermit) return;

    const room = this.slotsToSpare();
    if (length < 1 || length > room)
      return this.announce({ device: srcAddr, direction, startingSlot: 0, length: room });
    const descriptor = { device: srcAddr, direction, startingSlot: this.finalCapSlot + 1 - length, length };
    this.add(descriptor);
    this.announce(descriptor);
    this.indicate(descriptor, true);
  }

  /** The descriptors for the next beacon. Each is in aGTSDescPersistenceTime of them. */
  nextDescriptors(): GtsDescriptor[] {
    const due = this.announcements.slice(0, LIST_LIMIT);
    for (const announcement of due) announcement.beacons--;
    this.announcements = this.announcements.filter(({ beacons }) => beacons > 0);
    return due.map(({ descriptor }) => descriptor);
  }

  noteUse({ srcAddr }: WpanFields): void {
    const { latest } = this.core.pan.outgoing;
    const gts = latest && this.core.now > latest.capEnd && this.find(srcAddr, 'transmit');
    if (gts) gts.idle = 0;
  }

  /** Before each beacon: takes back the slots that have lain unused for too long. */
  expire(): void {
    const limit = 2 * 2 ** Math.max(0, 8 - this.core.pib.macBeaconOrder);
    for (const gts of [...this.slots]) if (gts.idle++ >= limit) this.withdraw(gts);
  }

  /** Takes back the slots of a short address that has lost its holder. */
  withdrawFrom(device: number): void {
    for (const gts of this.slots.filter((each) => each.device === device)) this.withdraw(gts);
  }

  withdrawAll(): void {
    for (let gts; (gts = this.slots.at(-1));) {
      this.announce(gts, 0);
      this.lose(gts);
    }
  }

  private withdraw(gts: Gts): void {
    this.deallocate(gts);
    this.announce(gts);
  }

  /** Frees a slot, and closes the gap that it leaves. */
  private deallocate(gts: Gts): void {
    this.forget(gts);
    for (const earlier of this.slots.slice(this.slots.indexOf(gts) + 1)) {
      earlier.startingSlot += gts.length;
      this.announce(earlier);
    }
    this.lose(gts);
  }

  /** The slots that the contention access period can lose, and still last aMinCAPLength after a plain beacon. */
  private slotsToSpare(): number {
    const { pan, pib, phy, address } = this.core;
    if (this.slots.length === LIST_LIMIT) return 0;
    const header = mpduOctets({ type: 'beacon', sequence: 0, srcAddr: address });
    const beacon = (ppduBits(header + 4 + pib.macBeaconPayload.length) / 8) * phy.band.symbolsPerOctet;
    const least = Math.ceil((beacon + aMinCAPLength) / (aBaseSlotDuration * 2 ** pan.superframeOrder));
    return Math.max(0, this.finalCapSlot + 1 - least);
  }

  private announce(gts: GtsDescriptor, startingSlot = gts.startingSlot): void {
    this.forget(gts);
    const descriptor = { device: gts.device, direction: gts.direction, startingSlot, length: gts.length };
    // The newest go first, so that a device never misses a move because the list is full.
    this.announcements.unshift({ descriptor, beacons: aGTSDescPersistenceTime });
  }

  private forget({ device, direction }: GtsDescriptor): void {
    this.announcements = this.announcements.filter(
      ({ descriptor }) => descriptor.device !== device || descriptor.direction !== direction,
    );
  }
}
