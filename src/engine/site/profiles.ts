// A profile says what one kind of module needs. The shipped ones are in config/profiles, and a site can write its own.
import { readdirSync } from 'node:fs';
import { z } from 'zod';
import type { ModuleAddress, Watchdog } from '../../autofill/io/modbus/plan.js';
import { packageFile } from '../../common/package.js';
import { readToml } from '../../common/toml.js';
import { SECOND_MS } from '../../common/units.js';

export const word = z.int().min(0).max(0xffff);
export const watchdogTimeout = z.number().min(0.5).max(3600);
export const feedTable = z.strictObject({
  register: word,
  values: z.union([z.array(word).min(1), z.literal('counter')], 'give a list of numbers from 0 to 65535, or "counter"'),
  period_s: z.number().min(0.05).default(1),
});

/** How a card has its channels. A card's own table has these too, and overrules its profile. */
export const cardHabits = z.strictObject({
  table: z.enum(['coils', 'discrete', 'holding', 'input']).optional(),
  type: z.enum(['i16', 'u16', 'f32']).optional(),
  word_order: z.enum(['high_first', 'low_first']).optional(),
  range_mv: z
    .tuple([z.number(), z.number()])
    .refine(([low, high]) => low !== high, 'the two ends must differ')
    .optional(),
  readback_offset: z.int().min(0).max(0xffff).optional(),
});

const exception = z.int().min(1).max(255);
const write = z.strictObject({ register: word, value: word });
const timeoutWrite = z.strictObject({ register: word, timeout_unit_ms: z.int().min(1) });

export const profileTable = z.strictObject({
  adc: cardHabits.prefault({}),
  relay: cardHabits.prefault({}),
  input: cardHabits.prefault({}),
  watchdog: z
    .strictObject({
      timeout_s: watchdogTimeout.default(5),
      start: z.array(z.union([write, timeoutWrite], 'give a register with a value, or with timeout_unit_ms')),
      running_exception: exception.optional(),
      reset: z.array(write).default([]),
      expired_exception: exception.default(4),
      feed: z
        .union([feedTable, z.strictObject({ output: z.literal(true), period_s: feedTable.shape.period_s })])
        .optional(),
    })
    .optional(),
});

export type Profile = z.output<typeof profileTable>;

export const shippedProfileNames = (): string[] =>
  readdirSync(packageFile('config', 'profiles')).map((file) => file.replace(/\.toml$/, ''));

export function shippedProfile(name: string): Profile | undefined {
  return shippedProfileNames().includes(name)
    ? readToml(packageFile('config', 'profiles', `${name}.toml`), profileTable)
    : undefined;
}

/** A feed comes often enough for whatever time-out the site chooses. */
export function watchdogOf(
  profile: NonNullable<Profile['watchdog']>,
  { link, unit }: ModuleAddress,
  timeoutS = profile.timeout_s,
): Watchdog {
  const [{ feed, reset }, timeoutMs] = [profile, timeoutS * SECOND_MS];
  const start = profile.start.map((each) =>
    'value' in each ? each : { register: each.register, value: Math.ceil(timeoutMs / each.timeout_unit_ms) },
  );
  const commands = {
    start,
    reset,
    runningException: profile.running_exception,
    expiredException: profile.expired_exception,
  };
  const periodMs = Math.min((feed?.period_s ?? 0) * SECOND_MS, timeoutMs / 4);
  const what =
    feed &&
    ('output' in feed ? { register: 'output' as const, values: [] } : { register: feed.register, values: feed.values });
  return { link, unit, setup: [], commands, timeoutMs, ...(what && { feed: { ...what, periodMs } }) };
}
