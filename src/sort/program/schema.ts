// The layout of a sort program's file, which docs/sorting.md describes.
import { z } from 'zod';
import type { EventFormat } from '../events.js';
import { EVENT_FORMATS } from '../formats.js';

const MAX_CHANNEL = 2 ** 30;
const whole = (low: number, high: number): z.ZodNumber => z.number().int().min(low).max(high);
const channel = whole(-MAX_CHANNEL, MAX_CHANNEL);
const text = z.string().min(1).max(1000);

/** One value stands for a list of one. */
const list = <T extends z.ZodType>(each: T, most: number): z.ZodType<z.output<T>[]> =>
  z.preprocess((value): unknown => (Array.isArray(value) ? value : [value]), z.array(each).min(1).max(most));

/** `5` or `"1-54"`. */
const range = (most: number): z.ZodType<{ first: number; last: number }> =>
  z.union([z.string(), z.number()]).transform((value, context) => {
    const [, first, last = first] = /^\s*(\d+)\s*(?:(?:[-–]|\.\.)\s*(\d+)\s*)?$/.exec(String(value)) ?? [];
    if (Number(first) <= Number(last) && Number(last) <= most) return { first: Number(first), last: Number(last) };
    context.addIssue(`expected a number or a rising range such as "1-54", up to ${most}`);
    return z.NEVER;
  });

const named = <T extends z.ZodType>(each: T, most: number): z.ZodType<Record<string, z.output<T>>> =>
  z
    .record(z.string(), each)
    .refine((all) => Object.keys(all).length <= most, `there can be at most ${most}`)
    .default({});

const pairs = z.enum(['all', 'same']).default('all');
const gates = list(text, 16).default([]);
const figures = list(z.number(), 4096);

const parameter = z.strictObject({
  group: range(2 ** 16 - 1).optional(),
  item: range(2 ** 14 - 1).optional(),
  time: z.boolean().optional(),
  table: text.optional(),
  gain: figures.optional(),
  offset: figures.optional(),
  from: text.optional(),
  kev_per_channel: z.number().positive().optional(),
  beta: z.union([z.number(), z.tuple([z.number(), z.number(), z.number()])]).optional(),
  moving: text.optional(),
  minus: text.optional(),
});

const gate = z.strictObject({
  on: list(text, 2),
  pairs,
  hit: z.enum(['any', 'other', 'same']).default('any'),
  veto: z.boolean().default(false),
  background: z.boolean().optional(),
  window: text.optional(),
  ranges: z
    .array(z.tuple([channel, channel]))
    .max(1000)
    .optional(),
  polygon: z
    .array(z.tuple([z.number(), z.number()]))
    .min(3)
    .max(1000)
    .optional(),
});

const spectrum = z.strictObject({
  type: z.enum(['singles', 'sum', 'pattern', 'fold', '2d', 'symmetric', 'module']),
  of: list(text, 2).default([]),
  pairs,
  gates,
  channels: list(whole(1, 2 ** 24), 2).optional(),
  first: list(whole(-(2 ** 24), 2 ** 24), 2).optional(),
  compress: list(whole(1, 2 ** 16), 2).optional(),
  title: text.optional(),
});

const scaler = z.strictObject({
  counts: z.enum(['events', 'hits', 'module']).default('events'),
  of: text.optional(),
  gates,
  title: text.optional(),
});

function formatTable({ settings }: EventFormat): z.ZodType {
  const entries = Object.entries(settings).map(([name, { max, default: usual }]) => [
    name,
    usual === undefined ? whole(0, max) : whole(0, max).default(usual),
  ]);
  return z.strictObject(Object.fromEntries(entries));
}

export const PROGRAM_FILE = z.strictObject({
  version: z.literal(1, 'must be 1, the only version of sort program that this egam reads'),
  title: text.optional(),
  addresses: z.boolean().default(false),
  detectors: text.optional(),
  module: text.optional(),
  ...(Object.fromEntries(EVENT_FORMATS.map((format) => [format.name, formatTable(format).optional()])) as object),
  parameters: named(parameter, 128),
  gates: named(gate, 128),
  spectra: named(spectrum, 512),
  scalers: named(scaler, 256),
});

export type ProgramFile = z.output<typeof PROGRAM_FILE>;
export type ParameterEntry = z.output<typeof parameter>;
export type GateEntry = z.output<typeof gate>;
export type SpectrumEntry = z.output<typeof spectrum>;
export type ScalerEntry = z.output<typeof scaler>;
