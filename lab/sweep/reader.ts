// Reads the files that format.ts describes, and refuses what does not fit it.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import type * as Zod from 'zod';
import { InputError } from '../input-error.js';
import { refuseNewerFormat } from '../results/stored-format.js';
import { fromJson, type Outcome, type SweepManifest } from './format.js';

function makeSchemas() {
  // Loaded on demand: a new sweep has nothing to read.
  const z = createRequire(import.meta.url)('zod') as typeof Zod;
  const value = z.union([z.number(), z.string(), z.boolean(), z.literal([Infinity, -Infinity])]);
  const count = z.int().positive();
  const common = { scenario: z.string(), version: z.string(), seed: z.int() };
  const run = z.object({ ...common, params: z.record(z.string(), value.nullable()) });
  const digests = z.record(z.string(), z.string().nullable()).optional();
  const texts = z.record(z.string(), z.string());
  const numbers = z.array(z.number());
  const about = { name: z.string(), unit: z.string().optional(), labels: texts.optional() };
  const kind = z.enum(['counter', 'sample', 'gauge']);
  const details = z.object({
    edges: numbers.min(1),
    warmup: z.number(),
    series: z.array(z.object({ ...about, kind, values: z.array(z.number().nullable()) })),
    distributions: z.array(
      z.object({
        ...about,
        count,
        quantiles: numbers,
        histogram: z.object({ width: z.number().positive(), first: z.int(), counts: numbers }),
      }),
    ),
    breakdowns: z.array(
      z.object({
        ...about,
        kind,
        label: z.string(),
        parts: z.array(z.string()),
        values: numbers,
        fairness: z.number().nullable(),
      }),
    ),
  });
  const formula = z.object({
    metric: z.string(),
    parameter: z.string(),
    at: z.record(z.string(), value),
    points: z.array(z.tuple([z.number(), z.number().nullable()])),
  });
  return {
    manifest: z.object({
      ...common,
      description: z.string().optional(),
      engines: z.array(z.string()).optional(),
      digests: z.object({
        scenario: z.string(),
        sources: z.string().optional(),
        sideband: z.string(),
        named: z.record(z.string(), z.string()),
        read: z.record(z.string(), z.string()),
      }),
      axes: z.array(z.object({ name: z.string(), values: z.array(value).min(1) })),
      params: z.record(z.string(), value),
      duration: z.number().optional(),
      replications: count,
      precision: z
        .object({ share: z.number(), metrics: z.array(z.string()), maxReplications: count })
        .optional(),
      details: z.object({ window: z.number().optional() }).optional(),
      baseline: z.object({ name: z.string(), value }).optional(),
      crossing: z.object({ metric: z.string(), level: z.number(), parameter: z.string() }).optional(),
      added: z.record(z.string(), numbers).optional(),
      units: z.object({ params: texts, metrics: texts }).optional(),
      formulas: z.array(formula).optional(),
    }),
    success: run.extend({
      duration: z.number(),
      metrics: z.record(z.string(), z.number().nullable()),
      infinite: z.record(z.string(), z.enum(['Infinity', '-Infinity'])).optional(),
      details: details.optional(),
      inputs: z
        .object({
          sources: z.string(),
          sideband: z.string(),
          engine: z.string(),
          duration: z.number().optional(),
          directory: z.string().optional(),
          files: digests,
          env: digests,
        })
        .optional(),
    }),
    failure: run.extend({ error: z.string() }),
  };
}

let schemas: ReturnType<typeof makeSchemas> | undefined;

function parse(text: string, path: string, line: number | undefined): unknown {
  const isManifest = line === undefined;
  const repair = isManifest
    ? 'Restore the file as Sideband wrote it, in UTF-8, or sweep into another folder.'
    : 'If the file is still in UTF-8, delete this line, and the sweep will make that run again.';
  let data: unknown;
  try {
    // trim() also takes off the byte-order mark that an editor may have added.
    data = isManifest ? fromJson(text.trim()) : JSON.parse(text.trim());
  } catch {
    throw new InputError(path, line, 'This is not JSON.', repair);
  }
  const { format, error } = (data ?? {}) as { format?: unknown; error?: unknown };
  refuseNewerFormat(path, line, format);
  if (format !== 1)
    throw new InputError(path, line, 'This has no "format": 1, so no sweep wrote it.', repair);
  const schema = (schemas ??= makeSchemas())[
    isManifest ? 'manifest' : error === undefined ? 'success' : 'failure'
  ];
  const issue = schema.safeParse(data).error?.issues[0];
  if (issue)
    throw new InputError(path, line, `"${issue.path.join('.')}" is wrong: ${issue.message}.`, repair);
  return data;
}

export const readManifest = (path: string): SweepManifest =>
  parse(readFileSync(path, 'utf8'), path, undefined) as SweepManifest;

/** A file of runs. `intact` counts the bytes before a last line that a crash cut short, or else all. */
export function readOutcomes(
  path: string,
  bytes: Buffer = readFileSync(path),
): {
  lines: Map<number, Outcome>;
  intact: number;
  endsLine: boolean;
} {
  const lines = new Map<number, Outcome>();
  let start = 0;
  for (let line = 1; start < bytes.length; line++) {
    const end = bytes.indexOf('\n', start);
    const text = bytes.toString('utf8', start, end < 0 ? bytes.length : end);
    if (end < 0 && isCutShort(text.trim())) break;
    if (text.trim() !== '') lines.set(line, parse(text, path, line) as Outcome);
    if (end < 0) return { lines, intact: bytes.length, endsLine: false };
    start = end + 1;
  }
  return { lines, intact: start, endsLine: true };
}

function isCutShort(lastLine: string): boolean {
  try {
    JSON.parse(lastLine);
    return false;
  } catch {
    // Many runs with old Mac line ends look like one broken line, and must not be dropped as one.
    return !lastLine.includes('\r');
  }
}
