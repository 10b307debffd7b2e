import { expect, test } from 'vitest';
import { dBm, timer, us } from 'sideband';
import { encodeWpanFrame } from 'sideband/protocols';
import { NO_BACKOFF, SLEEPER, data, micros, record, world } from './support.js';

test.each([
  // Assessment 8 symbols, turnaround 12, 26 octets, turnaround, 11 octets.
  [11, [320, 1152, 1344, 1696]],
  [0, [1000, 11400, 12000, 16400]],
  [1, [500, 5700, 6000, 8200]],
])('an acknowledged frame on channel %i keeps to the microsecond', (channel, times) => {
  const w = world();
  const [a, b] = [w.mac({ ...NO_BACKOFF, channel }), w.mac({ channel })];
  const heard = record(b);
  w.play(function* () {
    expect(yield* a.mcpsDataRequest({ ...data(1), msduHandle: 9 })).toEqual({
      status: 'SUCCESS',
      msduHandle: 9,
    });
    expect(micros(w.net.now)).toBe(times[3]);
  });
  expect(w.frames.flatMap(({ start, end }) => [start, end])).toEqual(times);
  expect(heard.map((each) => [micros(each.time), each.srcAddr, each.mpduLinkQuality])).toEqual([
    [times[1], 0, 255],
  ]);
});

test('a frame is sent four times to a sleeper, and once to everybody', () => {
  const w = world();
  const [a] = [w.mac(NO_BACKOFF), w.mac(SLEEPER), w.mac()];
  w.play(function* () {
    expect((yield* a.mcpsDataRequest(data(1))).status).toBe('NO_ACK');
    expect(w.frames.map(({ start }) => start)).toEqual([0, 1, 2, 3].map((k) => 320 + k * (1696 + 320)));
    expect((yield* a.mcpsDataRequest(data(0xffff))).status).toBe('SUCCESS');
    yield* timer(1);
  });
  expect(w.frames.map(({ kind }) => kind)).toEqual(Array(5).fill('data'));
});

test('first backoffs are uniform from 0 to 7 periods', () => {
  const w = world();
  const a = w.mac();
  const counts = Array(8).fill(0);
  w.play(function* () {
    for (let i = 0; i < 80_000; i++) {
      const asked = micros(w.net.now);
      yield* a.mcpsDataRequest(data(0xffff, 11));
      counts[(w.frames.pop().start - asked - 320) / 320]++;
      yield* timer(us(192));
    }
  }, 1000);
  expect(Object.keys(counts)).toHaveLength(8);
  for (const count of counts) expect(Math.abs(count - 10_000)).toBeLessThan(400);
});

test.each([
  [18, false, 192],
  [19, false, 640],
  [18, true, 192],
  [19, true, 640],
])('after %i octets (ack %s) channel access waits %i µs', (octets, ack, space) => {
  const w = world();
  const [a] = [w.mac(NO_BACKOFF), w.mac()];
  w.play(function* () {
    yield* a.mcpsDataRequest(data(1, octets, { ack }));
    yield* timer(us(10));
    yield* a.mcpsDataRequest(data(1, octets, {}));
  });
  expect(w.frames.at(-1).start - w.frames.at(-2).end).toBe(space + 320);
});

test('a sequence number that has wrapped is no duplicate', () => {
  const w = world();
  const [a, b] = [w.mac({ pib: { macDSN: 7 } }), w.mac(), w.mac()];
  const heard = record(b);
  w.play(function* () {
    for (let i = 0; i <= 256; i++) {
      yield* a.mcpsDataRequest(data(i % 256 === 0 ? 1 : 2));
      yield* timer(60 / 256);
    }
  });
  expect(heard.map(({ dsn }) => dsn)).toEqual([7, 7]);
});

test('a retransmission is acknowledged but not delivered, though 20 others came between', () => {
  const w = world();
  const [b, sender] = [w.mac(), w.phy()];
  const heard = record(b);
  const sources = [100, ...Array.from({ length: 20 }, (_, i) => i + 1), 100];
  w.play(function* () {
    yield* sender.plmeSetTrxStateRequest('TX_ON');
    for (const srcAddr of sources) {
      const header = { sequence: 7, ackRequest: true, dstPanId: 0, dstAddr: 0, srcPanId: 0, srcAddr };
      yield* sender.pdDataRequest(encodeWpanFrame({ type: 'data', ...header, msdu: { bits: 8 } }));
      yield* timer(0.002);
    }
  });
  expect(w.of('ack')).toHaveLength(22);
  expect(heard.map(({ srcAddr }) => srcAddr)).toEqual(sources.slice(0, -1));
});

test('frames are filtered by PAN and address, unless the MAC is promiscuous', () => {
  const w = world();
  const [a, b, twin] = [w.mac(), w.mac(), w.mac({ pib: { macPANId: 5, macShortAddress: 1 } })];
  const [head, sniffer] = [w.mac(), w.mac({ pib: { macPromiscuousMode: true } })];
  head.mlmeStartRequest();
  const logs = [b, twin, head, sniffer].map((mac) => record(mac));
  const cases: [object, number[]][] = [
    [{ dstAddr: 1 }, [1, 0, 0, 1]],
    [{ dstAddr: 1, dstPanId: 5 }, [0, 1, 0, 1]],
    [{ dstAddr: 1, dstPanId: 0xffff }, [1, 1, 0, 1]],
    [{ dstAddr: 0xffff }, [1, 0, 1, 1]],
    [{ dstAddr: b.extendedAddress, srcAddrMode: 'extended' }, [1, 0, 0, 1]],
    [{ dstAddr: 77 }, [0, 0, 0, 1]],
    [{}, [0, 0, 1, 1]],
  ];
  w.play(function* () {
    for (const [addressing, expected] of cases) {
      yield* a.mcpsDataRequest({ ...addressing, msdu: { bits: 80 } });
      yield* timer(0.01);
      expect(logs.map((log) => log.splice(0).length)).toEqual(expected);
    }
    // The frame leaves while the address is another's.
    a.mlmeSetRequest('macMinBE', 0);
    a.mcpsDataRequest(data(1, 100, {}));
    yield* timer(0.001);
    head.mlmeSetRequest('macShortAddress', 1);
    yield* timer(0.01);
    expect(logs[2]).toHaveLength(1);
  });
});

test('invalid requests get the status codes of the standard', () => {
  const w = world();
  const a = w.mac({ queueLimit: 1 });
  const confirms = record(a, 'MCPS-DATA.confirm');
  const requests = [
    data(1, 128),
    { ...data(undefined), srcAddrMode: 'none' },
    data(-1),
    data(1, 20, { gts: true }),
  ];
  for (const request of [...requests, data(1, 127), data(1), data(1)]) a.mcpsDataRequest(request);
  a.mlmeResetRequest();
  expect(confirms.map(({ status }) => status).join(' ')).toBe(
    'FRAME_TOO_LONG INVALID_ADDRESS INVALID_PARAMETER INVALID_GTS TRANSACTION_OVERFLOW TRANSACTION_EXPIRED TRANSACTION_EXPIRED',
  );
  expect(a.mlmeGetRequest('macPANId')).toEqual({ status: 'SUCCESS', value: 0xffff });
  expect(a.mlmeSetRequest('macMinBE', 6)).toBe('INVALID_PARAMETER');
  expect(a.mlmeSetRequest('macAckWaitDuration', 6)).toBe('READ_ONLY');
  expect(a.mlmeSetRequest('toString', 6)).toBe('UNSUPPORTED_ATTRIBUTE');
  expect(a.mlmeStartRequest()).toBe('NO_SHORT_ADDRESS');
  expect(a.mlmeStartRequest({ beaconOrder: 2, superframeOrder: 3 })).toBe('INVALID_PARAMETER');
  expect(a.mcpsPurgeRequest(3)).toBe('INVALID_HANDLE');
  expect(a.pib).toMatchObject({
    macAckWaitDuration: 54,
    macMaxFrameTotalWaitTime: (8 + 16 + 2 * 31) * 20 + 266,
  });
});

test.each([
  [{ chanel: 11 }, /no option "chanel"/],
  [{ channel: 27 }, /from 0 to 26/],
  [{ sensitivity: -85 }, /dBm\(-85\)/],
  [{ pib: { macMaxBE: 9 } }, /pib.macMaxBE is 9/],
  [{ extendedAddress: 5 }, /bigint/],
  [{ radio: { rate: 1e6 } }, /channel picks the rate/],
])('the options %o are refused', (options, message) => {
  expect(() => world().mac(options)).toThrow(message);
});

test('a MAC that its listener resets works afterwards', () => {
  const w = world();
  const [a] = [w.mac(SLEEPER), w.mac()];
  a.on('MCPS-DATA.confirm', () => a.mlmeResetRequest(false));
  w.play(function* () {
    for (let i = 0; i < 2; i++) expect((yield* a.mcpsDataRequest(data(1))).status).toBe('SUCCESS');
  });
});

test('as a layer it reports each outcome, and survives a crash in mid-frame', () => {
  const w = world();
  const [a, b] = [w.mac(NO_BACKOFF), w.mac()];
  const jammer = w.net.station().transceiver(w.air, { rate: 1e3, frequency: 2405e6, bandwidth: 2e6 });
  const inbox = b.receive();
  w.play(function* () {
    a.mcpsDataRequest(data(1, 100));
    a.mcpsDataRequest(data(1, 100));
    yield* timer(0.001);
    for (const { station } of [a, b]) station.crash();
    for (const { station } of [a, b]) station.restart();
    const packet = { bits: 100, to: 1, note: 'hello' };
    expect(yield* a.send(packet)).toBe('acknowledged');
    expect(yield* inbox).toEqual({ type: 'DELIVERY', source: b, packet, from: 0, level: dBm(-60) });
    expect(yield* a.send({ bits: 8 })).toBe('sent');
    expect(yield* a.send({ bits: 8, to: 2 })).toBe('no-ack');
    jammer.station.spawn(function* () {
      yield* jammer.transmit({ bits: 1000 });
    });
    expect(yield* a.send(packet)).toBe('channel-busy');
  });
});

test("a frame that waits for a scan to end is not charged with the scan's backoffs", () => {
  const w = world();
  const [a] = [w.mac(), w.mac()];
  const jammer = w.net.station().transceiver(w.air, { rate: 1e3, frequency: 2405e6, bandwidth: 2e6 });
  w.play(function* () {
    jammer.station.spawn(function* () {
      yield* jammer.transmit({ bits: 1000 });
    });
    const scan = a.mlmeScanRequest({ scanType: 'active', scanChannels: [11] });
    yield* timer(us(1));
    const frame = a.mcpsDataRequest(data(1));
    expect((yield* scan).unscannedChannels).toEqual([11]);
    expect((yield* frame).status).toBe('CHANNEL_ACCESS_FAILURE');
  });
  // Its own assessments all find the channel busy.
  expect(a.statistics.backoffs).toBe(a.pib.macMaxCSMABackoffs + 1);
});

test('a MAC that is reset while its station is down works after the restart', () => {
  const w = world();
  const [a] = [w.mac(), w.mac()];
  w.play(function* () {
    a.station.crash();
    a.mlmeResetRequest(false);
    a.station.restart();
    expect((yield* a.mcpsDataRequest(data(1))).status).toBe('SUCCESS');
  });
});

test('a new frame is no duplicate when its sequence number has come round', () => {
  const w = world();
  const [a, b] = [w.mac(), w.mac()];
  const indications = record(b);
  w.play(function* () {
    for (let i = 0; i < 2; i++) {
      a.mlmeSetRequest('macDSN', 7);
      yield* a.mcpsDataRequest(data(1));
    }
  });
  expect(indications.map(({ dsn }) => dsn)).toEqual([7, 7]);
});

test.each([true, false])(
  'after a restart the radio follows the option macRxOnWhenIdle: %s',
  (macRxOnWhenIdle) => {
    const w = world();
    const mac = w.mac({ pib: { macRxOnWhenIdle } });
    mac.mlmeSetRequest('macRxOnWhenIdle', !macRxOnWhenIdle);
    w.play(function* () {
      yield* w.until(1);
      mac.station.crash();
      mac.station.restart();
      yield* w.until(2);
    });
    expect(mac.phy.radio.state).toBe(macRxOnWhenIdle ? 'receive' : 'sleep');
  },
);
