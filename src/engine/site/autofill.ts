import { z } from 'zod';
import { LAST_POSITION } from '../../autofill/config/array.js';
import { DEFAULT_SETTINGS as defaults, type FillSettings } from '../../autofill/config/settings.js';
import { ARRAY_SETTINGS, channelFields, labelText } from '../../autofill/config/tables.js';
import { isZone, machineZone } from '../../common/zone.js';
import { tankTables } from './tanks.js';

const range = z.tuple([z.number(), z.number()]).refine(([low, high]) => low < high, 'give the lower limit first');

const pt100 = z.strictObject({
  position: z.int().min(1).max(LAST_POSITION),
  ...channelFields,
  kelvin_per_mv: z.number().refine(Boolean, 'must not be 0').default(0.1),
  kelvin_at_zero_mv: z.number().default(0),
});

const interlock = z.strictObject({
  name: labelText,
  ...channelFields,
  healthy: z.enum(['on', 'off'], 'write "on" or "off": what its input reads while all is well'),
});

/** They are checked as a source is, so that a slip in them costs no other setting. */
const ofArray = Object.fromEntries(ARRAY_SETTINGS.map((name) => [name, z.unknown().optional()])) as Record<
  (typeof ARRAY_SETTINGS)[number],
  z.ZodOptional<z.ZodUnknown>
>;

/** The `[autofill]` table. */
export const autofillTable = z
  .strictObject({
    source: z.string().min(1).optional(),
    ...ofArray,
    timezone: z.string().refine(isZone, 'not a time zone such as Europe/London').default(machineZone),
    liquid_confirm_s: z.number().min(0).max(60).default(defaults.liquidConfirmS),
    valid_mv: range.default(defaults.validMv),
    gas_above_mv: z.number().default(defaults.gasAboveMv),
    gas_within_s: z.number().positive().default(defaults.gasWithinS),
    least_open_s: z.number().min(0).max(3600).default(defaults.leastOpenS),
    max_fills_per_manifold: z.int().min(0).default(defaults.maxFillsPerManifold),
    manual_keys: z.array(z.strictObject(channelFields)).default([]),
    interlocks: z
      .array(interlock)
      .refine((all) => new Set(all.map(({ name }) => name)).size === all.length, 'two interlocks have the same name')
      .default([]),
    tanks: tankTables,
    tank_warning_h: z
      .number()
      .min(0)
      .max(24 * 14)
      .default(defaults.tankWarningH),
    skip_preset_within_min: z.number().min(0).max(720).default(defaults.skipPresetWithinMin),
    dewar_inhibit: z.strictObject(channelFields).optional(),
    dewar_empty_mv: z.number().default(defaults.dewarEmptyMv),
    dewar_full_mv: z.number().default(defaults.dewarFullMv),
    pt100: z
      .array(pt100)
      .refine((all) => new Set(all.map(({ position }) => position)).size === all.length, 'a position has two PT100s')
      .default([]),
    pt100_fill_above_k: z.number().positive().default(defaults.pt100FillAboveK),
    pt100_alarm_above_k: z.number().positive().default(defaults.pt100AlarmAboveK),
    pt100_half_warm_above_k: z.number().positive().optional(),
    pt100_least_interval_min: z.number().positive().default(defaults.pt100LeastIntervalMin),
    frozen_after_min: z.number().min(0).default(defaults.frozenAfterMin),
    overdue_after_min: z.number().positive().optional(),
  })
  .superRefine((table, context) => {
    const complain = (setting: string, message: string): void =>
      context.addIssue({ code: 'custom', path: [setting], message });
    if (table.source === undefined && table.detectors === undefined)
      complain('source', 'name a .src file, or give [[autofill.detectors]] tables');
    for (const setting of table.source === undefined ? [] : ARRAY_SETTINGS)
      if (table[setting] !== undefined)
        complain(setting, 'the .src file gives this too, so leave out either this setting or source');
  })
  .refine((table) => table.dewar_empty_mv !== table.dewar_full_mv, 'dewar_empty_mv and dewar_full_mv must differ')
  .refine((table) => (table.pt100_half_warm_above_k ?? Infinity) > table.pt100_fill_above_k, {
    path: ['pt100_half_warm_above_k'],
    error: 'must be above pt100_fill_above_k',
  });

export function fillSettings(table: z.output<typeof autofillTable>): FillSettings {
  return {
    timezone: table.timezone,
    liquidConfirmS: table.liquid_confirm_s,
    validMv: table.valid_mv,
    gasAboveMv: table.gas_above_mv,
    gasWithinS: table.gas_within_s,
    leastOpenS: table.least_open_s,
    maxFillsPerManifold: table.max_fills_per_manifold,
    manualKeys: table.manual_keys,
    interlocks: table.interlocks.map(({ healthy, ...rest }) => ({ ...rest, healthyWhenOn: healthy === 'on' })),
    tanks: table.tanks.map(({ name, manifolds, valve = null, gauge }) => ({ name, manifolds, valve, hasGauge: gauge })),
    tankWarningH: table.tank_warning_h,
    skipPresetWithinMin: table.skip_preset_within_min,
    dewarInhibit: table.dewar_inhibit ?? null,
    dewarEmptyMv: table.dewar_empty_mv,
    dewarFullMv: table.dewar_full_mv,
    pt100s: table.pt100.map(({ kelvin_per_mv, kelvin_at_zero_mv, ...wired }) => ({
      ...wired,
      kelvinPerMv: kelvin_per_mv,
      kelvinAtZeroMv: kelvin_at_zero_mv,
    })),
    pt100FillAboveK: table.pt100_fill_above_k,
    pt100AlarmAboveK: table.pt100_alarm_above_k,
    pt100HalfWarmAboveK:
      table.pt100_half_warm_above_k ?? Math.max(defaults.pt100HalfWarmAboveK, table.pt100_alarm_above_k),
    pt100LeastIntervalMin: table.pt100_least_interval_min,
    frozenAfterMin: table.frozen_after_min,
    overdueAfterMin: table.overdue_after_min ?? null,
  };
}
