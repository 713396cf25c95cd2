// What EFFICIENCY and ACTIVITY both ask about a count.
import { compositionOf, MATRICES } from '../../../analysis/activity/attenuation.js';
import type { NamedSpectrum } from '../../../analysis/activity/measurement.js';
import { readingsOfDate, type WrittenDate } from '../../../common/dates.js';
import { UserError } from '../../../common/errors.js';
import { machineZone } from '../../../common/zone.js';
import { numberFrom, single, sizeIn } from '../../../syntax/numbers.js';
import { keyword, option, type Value } from '../../../syntax/params.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { itemName } from '../../../workspace/database/names.js';
import type { Context } from '../../core/context.js';

export const time = single('time', (typed): WrittenDate => {
  const [date, other] = readingsOfDate(typed);
  if (date?.hasCentury && !other) return date;
  const trouble = other ? 'could have its day or its month first' : 'is not a time';
  throw new UserError(`"${typed}" ${trouble}: write one such as 2002-11-01 or 2002-11-01T17:00Z`);
});

export const density = numberFrom('g/cm3', 0, 23);

const CM_PER_UNIT = new Map(Object.entries({ '': 1, cm: 1, mm: 0.1 }));
const MAX_THICKNESS_CM = 30;

const thickness = single('cm', (typed) => {
  const [, size = '', unit = ''] = /^(.*?)([a-z]*)$/is.exec(typed) ?? [];
  const cm = sizeIn(size) * (CM_PER_UNIT.get(unit.toLowerCase()) ?? NaN);
  if (cm <= MAX_THICKNESS_CM) return cm;
  throw new UserError(`"${typed}" is not a thickness of up to ${MAX_THICKNESS_CM} cm, such as 3.5 or 35mm`);
});

const matrix: Value<string> = {
  ...single('material', (typed) => {
    // This refuses an unknown material as it is typed, before any spectrum is read.
    compositionOf(typed);
    return typed.includes(':') ? typed : typed.toLowerCase();
  }),
  complete: () => Object.keys(MATRICES),
};

export const SAMPLE_OPTIONS = {
  background: option(itemName('name', ['spectrum1d'])),
  measured: option(time),
  summing: option(keyword('ON', 'OFF')),
  thickness: option(thickness),
  matrix: option(matrix),
};

export const zoneOf = ({ engine }: Context): string => engine?.site.settings.timezone ?? machineZone();

export async function spectrumNamed(context: Context, typed: string | undefined): Promise<NamedSpectrum> {
  const { name, spectrum } = await spectrumOf(context, typed);
  return { name, spectrum };
}
