import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { readNoise } from 'sideband/files';
import { readSource } from '../../../lab/files/decode.js';
import { parseNoise } from '../../../lab/files/noise.js';
import { LIMITS } from '../../../lab/files/source.js';
import { expectRefusal, notesOf, saved } from './scratch.js';

test.each([
  ['TOSSIM', '-98\n-61.5\n-97 \n\n\n'],
  ['gzip', gzipSync('-98\r\n-61.5\r\n-97')],
  ['UTF-16', Buffer.from('\ufeff−98\n−61.5\n−97\n', 'utf16le')],
  ['comments and units', '# channel 26\n-98 dBm\n-61.5dBm # a burst\n-97\n'],
  ['decimal commas', 'RSSI\n-98,0\n-61,5\n-97\n'],
  ['decimal commas under a heading with a comma', 'RSSI, dBm\n-98,0\n-61,5\n-97\n'],
  ['decimal commas under a title with a comma', 'Noise, channel 26\n-98,0\n-61,5\n-97\n'],
  ['the time after the level', 'rssi,time\n-98,0\n-61.5,1\n-97,2\n'],
  ['a title', 'Noise on channel 26 in 2020\n\ntime,rssi\n0,-98\n1,-61.5\n2,-97\n'],
  ['a title that starts with a number', '2020, roof\ntime,rssi\n0,-98\n1,-61.5\n2,-97\n'],
  ['no header', '0,-98\n1,-61.5\n2,-97\n'],
  ['NumPy', '# t noise\n0.0e+00 -9.8e+01\n1.0e-03 -6.15e+01\n2.0e-03 -9.7e+01\n'],
  ['two levels', 'rssi;noise (dBm)\n-50;-98\n-51;-61,5\n-52;-97\n'],
])('reads %s', (_, content) => {
  expect(readNoise(saved(content))).toEqual([-98, -61.5, -97]);
});

test.each(['rssi,time', 'noise,sample', '# rssi,t (ms)'])(
  'takes no second column for decimals under %s',
  (header) => {
    expect(readNoise(saved(`${header}\n-98,1\n-97,2\n`))).toEqual([-98, -97]);
  },
);

test('takes a column by its heading or its place, and tells what it left out', () => {
  const file = saved('Roof\nch11,ch12\n-98,-90\n-97,-91\n');
  expect([readNoise(file, { column: 'CH12' }), readNoise(file, { column: 1 })]).toEqual([
    [-90, -91],
    [-98, -97],
  ]);
  expect(notesOf(readNoise, file, { column: 2 })).toMatch(/line 1 as a title.*column 2 alone/s);
  expectRefusal(() => readNoise(file), 2, /not clear which column.*option column/);
  expectRefusal(() => readNoise(file, { column: 'ch13' }), 2, /no column "ch13"/);
});

test.each([
  ['-98\n-9x\n', 2, /"-9x", which is not a number/],
  ['-9x\n-98\n', 1, /neither a reading nor a title/],
  ['NaN\n-98\n', 1, /neither a reading nor a title/],
  ['noise\ninf\n-97\n', 2, /neither a reading nor a title/],
  ['time,noise\n0,about -98.5\n1,-97\n', 2, /neither a reading nor a title/],
  ['2020-06-01 12:00:00;timeout\n2020-06-01 12:00:01;-97\n', 1, /neither a reading nor a title/],
  ['98\n97\n', 1, /noise in dBm is negative/],
  ['-98\n-999\n', 2, /no radio can measure/],
  ['t,rssi\n0,-98\n1,\n', 3, /empty/],
  ['t,rssi\n0,-98\n1,-97,5\n', 3, /3 cells/],
  ['t,rssi\n0,-98\nMean,-98\n', 3, /summary/],
  ['noise (dBW)\n-128\n', 1, /not in dBm/],
  ['channel,rssi\n11,-98\n12,-97\n', 3, /several traces/],
  ['time\n0.1\n', 2, /a time, but no reading/],
  ['rssi\n', undefined, /no readings/],
])('refuses %j', (content, line, words) => {
  expectRefusal(() => readNoise(saved(content)), line, words);
});

test('stops at the limit', () => {
  const source = readSource(saved('-98\n'.repeat(4)), {}, { ...LIMITS, waypoints: 3 });
  expectRefusal(() => parseNoise(source, {}), 4, /more readings than the limit of 3/);
});
