// The layout of a sort program's file, which docs/sorting.md describes.
import { z } from 'zod';
import { FIELDS } from '../hits/hit-buffer.js';
import { LIST_FORMATS } from '../hits/hit-reader.js';

const MAX_CHANNEL = 2 ** 30;
const whole = (low: number, high: number): z.ZodNumber => z.number().int().min(low).max(high);
const channel = whole(-MAX_CHANNEL, MAX_CHANNEL);
const text = z.string().min(1).max(1000);

/** One value stands for a list of one. */
const list = <T extends z.ZodType>(each: T, most: number): z.ZodType<z.output<T>[]> =>
  z.preprocess((value): unknown => (Array.isArray(value) ? value : [value]), z.array(each).min(1).max(most));

/** `5`, `"1-54"`, `"1-6,19-24"` or a list of those, in the order given. */
const numbers = (most: number): z.ZodType<number[]> =>
  list(z.union([z.string(), z.number()]), 4096).transform((values, context) => {
    const parts = values.flatMap((value) =>
      String(value)
        .replace(/\s*([-–]|\.\.)\s*/g, '-')
        .split(/[,;\s]+/),
    );
    const all = new Set<number>();
    const fail = (message: string): never => {
      context.addIssue(message);
      return z.NEVER;
    };
    for (const part of parts.filter((each) => each !== '')) {
      const [, first, last = first] = /^(\d+)(?:-(\d+))?$/.exec(part) ?? [];
      if (!(Number(first) <= Number(last) && Number(last) <= most))
        return fail(
          `expected a number or a rising range such as "1-54", or several such as "1-6,19-24", up to ${most}`,
        );
      for (let number = Number(first); number <= Number(last); number++) {
        if (all.has(number)) return fail(`${number} is listed twice`);
        all.add(number);
      }
    }
    return all.size > 0 ? [...all] : fail('the list is empty');
  });

const groups = numbers(2 ** 16 - 1);
const items = numbers(2 ** 14 - 1);
const positive = z.number().positive().max(1e12);
const interval = z.tuple([z.number(), z.number()]);
/** `100` stands for -100 to 100. */
const delays = z
  .union(
    [z.number().min(0), interval, z.array(interval).min(1).max(8)],
    'expected a number, [from, to] or a list of those',
  )
  .optional();
const pairTimes = { dt_ns: delays, random_ns: delays };

const named = <T extends z.ZodType>(each: T, most: number): z.ZodType<Record<string, z.output<T>>> =>
  z
    .record(z.string(), each)
    .refine((all) => Object.keys(all).length <= most, `there can be at most ${most}`)
    .default({});

const pairs = z.enum(['all', 'same']).default('all');
const gates = list(text, 16).default([]);
const figures = list(z.number(), 4096);

const parameter = z.strictObject({
  group: groups.optional(),
  item: items.optional(),
  field: z.enum(FIELDS).optional(),
  with: text.optional(),
  high: text.optional(),
  omit: groups.optional(),
  only: groups.optional(),
  theta: interval.optional(),
  time: z.union([z.boolean(), z.enum(['ns', 'run'])], 'expected true, "ns" or "run"').optional(),
  ns_per_channel: positive.optional(),
  s_per_channel: positive.optional(),
  addback: whole(2, 4096).optional(),
  addback_ns: positive.optional(),
  table: list(text, 8).optional(),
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
  shared_by: whole(1, 4096).default(1),
  ...pairTimes,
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
  type: z.enum(['singles', 'sum', 'pattern', 'fold', '2d', 'symmetric', 'cube', 'dt', 'module']),
  of: list(text, 2).default([]),
  pairs,
  gates,
  ...pairTimes,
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

const offsetNs = z.number().min(-1e15).max(1e15).optional();
const channelClock = { group: groups, item: items.optional(), offset_ns: offsetNs };
const eventSettings = {
  window_ns: z.number().min(0).max(1e12).optional(),
  extend: z.boolean().optional(),
  offsets: text.optional(),
  tick_ns: z.number().min(0.001).max(1e6).optional(),
  asic: z.boolean().optional(),
};

const events = z.strictObject({
  ...eventSettings,
  channels: z.array(z.strictObject(channelClock)).max(4096).optional(),
  format: z.enum(LIST_FORMATS).optional(),
  pixie_mhz: z.literal([100, 250, 500]).optional(),
  pixie_firmware: whole(0, 1e6).optional(),
  geb_kev_per_channel: z.number().min(0.001).max(1000).optional(),
});

const tdr = z.strictObject({
  ...eventSettings,
  window_ticks: whole(0, 2 ** 30).optional(),
  disorder_ticks: whole(0, 2 ** 40).optional(),
  channels: z
    .array(
      z.strictObject({ ...channelClock, offset_ticks: whole(-1e14, 1e14).optional(), tick_ns: positive.optional() }),
    )
    .max(4096)
    .optional(),
});

export const PROGRAM_FILE = z.strictObject({
  version: z.literal(1, 'must be 1, the only version of sort program that this egam reads'),
  title: text.optional(),
  addresses: z.boolean().default(false),
  detectors: text.optional(),
  module: text.optional(),
  events: events.optional(),
  tdr: tdr.optional(),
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
export type TimingEntry = z.output<typeof tdr> & Omit<z.output<typeof events>, 'channels'>;
export type PairTimesEntry = Pick<GateEntry, keyof typeof pairTimes>;
