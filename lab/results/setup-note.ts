import type { Network } from '../../dsl/index.js';
import { Probe, show } from '../../dsl/probe.js';

/** In hertz. Anything lower is more likely a number of megahertz or gigahertz. */
const LOWEST_LIKELY_CARRIER = 10_000;

/** What is allowed in a network, but is seldom meant. */
export function setupNote(net: Network): string | undefined {
  return [batteryNote(net), frequencyNote(net)].filter(Boolean).join('\n') || undefined;
}

function frequencyNote(net: Network): string | undefined {
  const probe = new Probe(net);
  for (const station of net.stations) {
    const low = probe.frequenciesOf(station).find((hertz) => hertz < LOWEST_LIKELY_CARRIER);
    if (low !== undefined)
      return `Station ${show(station.name)} has a radio at ${low} Hz. Frequencies are in hertz, so 2.4 GHz is 2.4e9 and 868 MHz is 868e6.`;
  }
  return undefined;
}

function batteryNote(net: Network): string | undefined {
  const probe = new Probe(net);
  const station = net.stations.find((each) => each.battery && probe.hasFreeRadio(each));
  return (
    station &&
    `Station ${show(station.name)} has a battery, but a radio with no "consumption", which battery.used therefore leaves out. ` +
      "Give the transceiver consumption: { receive, transmit } in milliwatts, or its MAC radio: { consumption } or radio: SENSOR_RADIO from 'sideband/protocols'. " +
      'If the radio is meant to draw nothing, write consumption: {}.'
  );
}
