// Two radios send at once, and a third may still get the stronger frame. Sweep `leadDb` for the curve.
import { EOT, RFChannel, dBm, param, scenario, timer } from 'sideband';
import { NRF52840, sx1276 } from 'sideband/protocols';

export default scenario({
  description: 'The lead in power that a real radio needs over a colliding frame',
  params: {
    lora: param(false, { help: 'an SX1276 in place of an nRF52840' }),
    leadDb: param(2, { help: 'by how much one frame is stronger', min: 0 }),
  },
  duration: 100,
  setup(net, { lora, leadDb }) {
    const profile = lora ? sx1276({ sf: 7 }) : NRF52840;
    const air = net.add(new RFChannel());
    const [sent, received] = [net.counter('sent'), net.counter('received')];
    net.metric('delivery', () => received.value / (sent.value / 2));

    for (const [x, powerDbm] of [
      [-10, 0],
      [10, -leadDb],
    ]) {
      const sender = net
        .station({ position: { x, y: 0 } })
        .transceiver(air, { ...profile, power: dBm(powerDbm) });
      sender.station.spawn(function* send() {
        while (true) {
          yield* sender.transmit({ bits: 160 });
          sent.add();
          yield* timer(0.05);
        }
      });
    }
    const receiver = net.station().transceiver(air, profile);
    receiver.station.spawn(function* listen() {
      while (yield* receiver.wait(EOT)) received.add();
    });
  },
});
