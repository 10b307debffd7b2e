import { join } from 'node:path';
import loraPacket from 'lora-packet';
import { expect, test } from 'vitest';
import { Capture } from '../../../../lab/capture/capture.js';
import { folderWith } from '../../../helpers/cli.js';
import { decode, tsharkTest } from '../../../helpers/tshark.js';
import { Bench } from './bench.js';

const counting = (from, length = 16) => Uint8Array.from({ length }, (_, i) => from + i);
const bytesOf = (frame) => Buffer.from(frame.wire.bytes(frame).subarray(15));
const APP_KEY = Buffer.from(counting(100));

test('a frame has the bytes of the reference', () => {
  const bench = new Bench();
  bench.network();
  const session = { address: 0x01020304, nwkSKey: counting(0), appSKey: counting(16) };
  bench.send(bench.device({ session }), 0, 2, 5, { payload: new TextEncoder().encode('hello') });
  bench.run.advance(100);
  expect(bytesOf(bench.frames[1]).toString('hex')).toBe('4004030201000100013c3001949b70e1bdf4');
});

/** A join, and confirmed data both ways with a change of data rate. */
function conversation() {
  const bench = new Bench();
  bench.network({ ack: true, fPort: 9, adrHistory: 1, extraChannels: [867.1e6, 867.3e6] });
  const device = bench.device({ join: true, appKey: APP_KEY, ack: true, adr: true, sf: 9, fPort: 5 });
  bench.send(device, 0, 2, 40, { payload: counting(1, 40) });
  bench.send(bench.server, 0, 1, 3, { to: device.station.id, payload: counting(7, 3) });
  return { bench, device };
}

test('lora-packet accepts and decrypts a whole conversation, with keys that it derives itself', () => {
  const { bench, device } = conversation();
  bench.run.advance(200);
  for (const frame of bench.frames) expect(bytesOf(frame)).toHaveLength(frame.length);
  const [request, sealed, ...data] = bench.frames.map((frame) => loraPacket.fromWire(bytesOf(frame)));
  const accept = loraPacket.fromWire(loraPacket.decryptJoinAccept(sealed, APP_KEY));
  for (const each of [request, accept]) expect(loraPacket.verifyMIC(each, undefined, APP_KEY)).toBe(true);
  expect([0, 3, 6].map((at) => 100 * accept.CFList.readUIntLE(at, 3))).toEqual([867.1e6, 867.3e6, 0]);
  expect(accept.DevAddr.readUInt32BE()).toBe(device.session.address);
  const { NwkSKey, AppSKey } = loraPacket.generateSessionKeys(
    APP_KEY,
    accept.NetID,
    accept.AppNonce,
    request.DevNonce,
  );
  expect(Buffer.from(device.session.appSKey)).toEqual(AppSKey);
  const rows = data.map((each) => {
    expect(loraPacket.verifyMIC(each, NwkSKey)).toBe(true);
    const payload = each.FRMPayload.length > 0 ? [...loraPacket.decrypt(each, AppSKey, NwkSKey)] : [];
    return [each.getMType(), each.getFCnt(), each.getFCtrlACK(), each.FOpts.toString('hex'), payload];
  });
  expect(rows).toEqual([
    ['Confirmed Data Up', 0, false, '', [...counting(1, 40)]],
    // Data rate 5, power 7, five channels, one transmission.
    ['Confirmed Data Down', 0, true, '03571f0001', [7, 8, 9]],
    ['Confirmed Data Up', 1, true, '0307', [...counting(1, 40)]],
    ['Unconfirmed Data Down', 1, true, '', []],
  ]);
});

test('the high half of a counter enters the integrity code and the cipher', () => {
  const { bench, device } = conversation();
  bench.run.advance(200);
  const [uplink] = bench.of('uplink');
  const packet = loraPacket.fromWire(
    bytesOf({ ...uplink, message: { ...uplink.message, counter: 0x30002 } }),
  );
  const [nwkSKey, appSKey] = [device.session.nwkSKey, device.session.appSKey].map((key) => Buffer.from(key));
  const high = Buffer.of(3, 0);
  expect([packet.getFCnt(), loraPacket.verifyMIC(packet, nwkSKey, undefined, high)]).toEqual([2, true]);
  expect([...loraPacket.decrypt(packet, appSKey, nwkSKey, high)]).toEqual([...counting(1, 40)]);
});

tsharkTest('tshark reads the capture', () => {
  const { bench, device } = conversation();
  // Wireshark 4.0 takes a frame without a port for malformed, so the last acknowledgement gets a payload.
  bench.send(bench.server, 1, 1, 1, { to: device.station.id });
  const bare = bench.phy({ sf: 10, bandwidth: 250e3, frequency: 869e6 });
  bench.at(150, () => bare.transmit({ bits: 32 }));
  const file = join(folderWith(), 'frames.pcap');
  const capture = new Capture(bench.net, file);
  bench.run.advance(200);
  capture.close();
  const radio = ['frequency', 'sf', 'bandwidth'].map((name) => `loratap.channel.${name}`);
  const mac = ['mhdr.mtype', 'fhdr.fcnt', 'fport', 'link_adr_request.datarate'].map(
    (name) => `lorawan.${name}`,
  );
  const rows = decode(file, [...radio, ...mac]).map((row) => Object.values(row));
  expect(rows.map((row) => +row[0])).toEqual(bench.frames.map(({ frequency }) => frequency));
  expect(rows.map((row) => row.slice(1))).toEqual([
    ['9', '1', '0', '', '', ''],
    ['9', '1', '1', '', '', ''],
    ['9', '1', '4', '0', '0x05', ''],
    ['9', '1', '5', '0', '0x09', '5'],
    ['7', '1', '4', '1', '0x05', ''],
    // The gateway's sub-band is resting, so this one takes the second window.
    ['12', '1', '5', '1', '0x09', ''],
    ['10', '2', '', '', '', ''],
  ]);
});
