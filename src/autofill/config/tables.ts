// A small site describes its array in tables of the site file, and has no `.src` file.
import { basename } from 'node:path';
import { z } from 'zod';
import { sortedDistinct } from '../../common/collections.js';
import { describeError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { lineOfSetting, misfitsOf, parseToml } from '../../common/toml.js';
import { parseInterval } from '../presets.js';
import { type Channel, channelName, LAST_POSITION, MANIFOLD_LETTERS, MAX_PRESETS, parseSerial } from './array.js';
import type { Placed, Range } from './fields.js';
import type { List, ParsedSource } from './parse.js';
import { DEWARS, EXHAUST_VALVES, LABEL_CHARACTERS, MAX_DURATION_S, MINUTES_A_DAY } from './records.js';
import { type Finding, type Place, problemsFrom, SourceError } from './source-error.js';

/** The settings of `[autofill]` that make up the array. */
export const ARRAY_SETTINGS = ['name', 'refill_delay_min', 'detectors', 'manifolds', 'dewars'] as const;

export const cardAddress = z.int().min(0).max(0xffff);
export const channelFields = { card: cardAddress, channel: z.int().min(0).max(0x3fff) };
export const labelText = z
  .string()
  .min(1)
  .max(LABEL_CHARACTERS)
  .regex(/^\P{C}*$/u, 'must be one line of text');

const channel = z.strictObject(channelFields, 'write it as { card = 0x0400, channel = 0 }');
const seconds = (least: number, usual: number): z.ZodDefault<z.ZodInt> =>
  z.int().min(least).max(MAX_DURATION_S).default(usual);
const timeOfDay = z
  .string('give a time in quotes, such as "08:00"')
  .regex(/^([01]?\d|2[0-3]):[0-5]\d$/, 'give a time such as "08:00"')
  .transform((text) => 60 * parseInt(text) + Number(text.slice(-2)));

const parsedBy =
  <T>(parse: (text: string) => T) =>
  (text: string, context: z.RefinementCtx): T => {
    try {
      return parse(text);
    } catch (error) {
      context.addIssue({ code: 'custom', message: describeError(error) });
      return z.NEVER;
    }
  };

const common = {
  sensor: channel,
  exhaust: channel.optional(),
  reference_mv: z.int(),
  closure_delay_s: seconds(0, 60),
};
const letter = z
  .string()
  .toUpperCase()
  .regex(/^[A-L]$/, 'give a letter from A to L');
const detector = z
  .strictObject({
    ...common,
    name: labelText.optional(),
    position: z.int().min(1).max(LAST_POSITION),
    present: z.boolean().default(true),
    manifold: letter.default('A'),
    valve: channel,
    bias: channel.optional(),
    serial: z
      .union([z.string(), z.int().transform(String)])
      .transform(parsedBy(parseSerial))
      .optional(),
    presets: z.array(timeOfDay).max(MAX_PRESETS).optional(),
    every: z.string('give an interval in quotes, such as "8h"').transform(parsedBy(parseInterval)).optional(),
    max_fill_s: seconds(1, 600),
  })
  .refine(({ presets, every }) => (presets === undefined) !== (every === undefined), {
    path: ['presets'],
    error: 'give either presets, such as ["08:00", "20:00"], or every, such as "8h"',
  });
const manifold = z.strictObject({ ...common, inlet: channel, outlet: channel, max_purge_s: seconds(1, 600) });
export const ARRAY = z.object({
  autofill: z.object({
    name: labelText.max(32).default('egam'),
    refill_delay_min: z.int().min(0).max(MINUTES_A_DAY).default(10),
    detectors: z.array(detector).min(1),
    manifolds: z.array(manifold).min(1).max(MANIFOLD_LETTERS.length),
    dewars: z
      .array(z.strictObject({ name: labelText, sensor: channel }))
      .max(DEWARS.maxCount ?? 0)
      .default([]),
  }),
});

function arraySchema([low, high]: Range): z.ZodType<z.output<typeof ARRAY>> {
  const message = `must be within valid_mv, which is ${low} to ${high}`;
  return ARRAY.superRefine(({ autofill }, context) => {
    for (const list of ['detectors', 'manifolds'] as const)
      for (const [index, { reference_mv: input }] of autofill[list].entries())
        if (input < low || input > high)
          context.addIssue({ code: 'custom', path: ['autofill', list, index, 'reference_mv'], input, message });
  });
}

const listOf = <T>(records: readonly T[]): List<T> => ({
  records: new Map(records.entries()),
  intendedCount: records.length,
});

/** Throws a `SourceError` if the tables are not sound in themselves. */
export function parseTables(path: string, validMv: Range): ParsedSource {
  const [file, text] = [basename(path), readTextFile(path)];
  // Finding a line takes many readings of the file, so it waits until a message needs it.
  const placeOf = (...setting: PropertyKey[]): Place => ({
    file,
    get line() {
      return lineOfSetting(text, setting);
    },
  });
  const result = arraySchema(validMv).safeParse(parseToml(text, file), { reportInput: true });
  if (!result.success)
    throw new SourceError(
      problemsFrom(misfitsOf(result.error).map(({ path: at, message }) => ({ place: placeOf(...at), message }))),
    );

  const { name, refill_delay_min: refillDelayMin, detectors, manifolds, dewars } = result.data.autofill;
  const placing =
    (list: string, index: number) =>
    <T>(value: T, setting: string): Placed<T> => ({ value, place: placeOf('autofill', list, index, setting) });
  const exhausts = new Map<string, Placed<Channel>>();
  const exhaustNumber = (valve: Placed<Channel | undefined>): Placed<number> => {
    if (!valve.value) return { ...valve, value: NaN };
    const key = channelName(valve.value);
    if (!exhausts.has(key)) exhausts.set(key, { ...valve, value: valve.value });
    return { ...valve, value: [...exhausts.keys()].indexOf(key) };
  };
  const findings: Finding[] = [];
  const source = {
    heading: { name, date: '', time: '', refillDelayMin },
    dewars: listOf(
      dewars.map((each, index) => ({ name: each.name, sensor: placing('dewars', index)(each.sensor, 'sensor') })),
    ),
    manifolds: listOf(
      manifolds.map((each, index) => {
        const placed = placing('manifolds', index);
        return {
          inlet: placed(each.inlet, 'inlet'),
          outlet: placed(each.outlet, 'outlet'),
          sensor: placed(each.sensor, 'sensor'),
          referenceMv: each.reference_mv,
          maxOpenS: each.max_purge_s,
          closureDelayS: each.closure_delay_s,
          exhaust: exhaustNumber(placed(each.exhaust, 'exhaust')),
        };
      }),
    ),
    detectors: listOf(
      detectors.map((each, index) => {
        const [placed, manifold] = [placing('detectors', index), MANIFOLD_LETTERS.indexOf(each.manifold)];
        if (manifold >= manifolds.length) {
          const message = `there is no manifold ${each.manifold}: they are lettered from A, in the order of their tables`;
          findings.push({ place: placed(0, 'manifold').place, message });
        }
        return {
          info: each.name ?? `Detector ${each.position}`,
          position: placed(each.position, 'position'),
          present: each.present,
          sensor: placed(each.sensor, 'sensor'),
          valve: placed(each.valve, 'valve'),
          bias: each.bias && placed(each.bias, 'bias'),
          referenceMv: each.reference_mv,
          maxOpenS: each.max_fill_s,
          closureDelayS: each.closure_delay_s,
          presets: sortedDistinct(each.presets ?? []),
          everyMin: each.every,
          serial: each.serial,
          manifold: placed(manifold < manifolds.length ? manifold : NaN, 'manifold'),
          exhaust: exhaustNumber(placed(each.exhaust, 'exhaust')),
        };
      }),
    ),
  };
  const excess = [...exhausts.values()][EXHAUST_VALVES.maxCount ?? 0];
  if (excess)
    findings.push({
      place: excess.place,
      message: `an array has at most ${EXHAUST_VALVES.maxCount ?? 0} exhaust valves`,
    });
  return { ...source, exhaustValves: listOf([...exhausts.values()]), findings };
}
