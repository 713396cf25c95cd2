// readSpectrum and writeSpectrum.
import { z } from 'zod';
import { UserError } from '../../common/errors.js';
import { WithArrays } from '../../scripting/sandbox/sandbox.js';
import { asSpectrum } from '../../spectra/edits.js';
import type { Axis, Counts, Spectrum } from '../../spectra/items.js';
import { dimsOf, hasNegative, newSpectrum } from '../../spectra/spectrum.js';
import { boxNamed } from '../analysis/new-spectrum.js';
import { databaseOf, saveItem } from '../database/context.js';
import { answered } from '../core/perform.js';
import type { Script } from '../../scripting/script.js';
import { service, type Services } from '../../scripting/service.js';

type Background = Pick<Spectrum, 'axes' | 'comments' | 'partitions' | 'measured'>;

/** What a script does not see of the spectra that it has read, so that writing one back loses nothing. */
const backgrounds = new WeakMap<Script, Map<string, Background>>();
const MOST_REMEMBERED = 1000;

const name = z.string().min(1);
const seconds = z.number().min(0).nullish();
const written = z.object({
  name: z.string().optional(),
  title: z.string().max(1000).nullish(),
  dims: z.array(z.int()),
  first: z.int().optional(),
  errors: z.enum(['counting', 'stored']).nullish(),
  calibration: z.array(z.number()).nullish(),
  live_time: seconds,
  real_time: seconds,
});

function remember(script: Script, read: string, { axes, comments, partitions, measured }: Spectrum): void {
  const known = backgrounds.get(script) ?? new Map<string, Background>();
  backgrounds.set(script, known.set(read, { axes, comments, partitions, measured }));
  if (known.size > MOST_REMEMBERED) known.delete(known.keys().next().value ?? '');
}

function xAxis(axis: Axis, { first = axis.first, calibration: coefficients }: z.infer<typeof written>): Axis {
  if (coefficients === undefined || String(coefficients) === String(axis.calibration?.coefficients)) {
    return { ...axis, first };
  }
  const { form = 'polynomial', unit = 'keV' } = axis.calibration ?? {};
  return { ...axis, first, calibration: coefficients && { form, unit, coefficients, covariance: null } };
}

function spectrumFrom(facts: z.infer<typeof written>, [counts, stored]: Counts[], background?: Background): Spectrum {
  if (!counts) throw new UserError('The counts are missing');
  if (stored && stored.length !== counts.length) throw new UserError('The errors and the counts differ in number');
  const counting = facts.errors === null || hasNegative(counts) ? null : 'counting';
  const sameSize = String(background?.axes.map(({ length }) => length)) === String(facts.dims);
  const spectrum = newSpectrum(counts, facts.dims, {
    ...(sameSize && background),
    title: facts.title ?? null,
    errors: stored ? Float64Array.from(stored) : counting,
    liveTimeS: facts.live_time ?? null,
    realTimeS: facts.real_time ?? null,
  });
  return { ...spectrum, axes: spectrum.axes.map((axis, index) => (index === 0 ? xAxis(axis, facts) : axis)) };
}

export const arrayServices: Services = {
  readSpectrum: service('readSpectrum', z.object({ name }), async ({ name }, { context, script }) => {
    const spectrum = asSpectrum(boxNamed(name, context)?.datasets[0]?.item ?? (await databaseOf(context).read(name)));
    const { axes, counts, errors } = spectrum;
    if (axes.length > 2) throw new UserError(`${name} has ${axes.length} dimensions, and a script can read 1 or 2`);
    remember(script, name, spectrum);
    const stored = errors !== null && errors !== 'counting';
    const facts = {
      name,
      title: spectrum.title,
      dims: dimsOf(spectrum),
      first: axes[0]?.first,
      calibration: axes[0]?.calibration?.coefficients ?? null,
      live_time: spectrum.liveTimeS,
      real_time: spectrum.realTimeS,
      errors: stored ? 'stored' : errors,
    };
    return new WithArrays(facts, stored ? [counts, errors] : [counts]);
  }),

  writeSpectrum: service(
    'writeSpectrum',
    z.strictObject({ name, spectrum: written, yes: z.boolean().optional() }),
    async ({ name, spectrum, yes }, { context, script, arrays }) => {
      const item = spectrumFrom(spectrum, arrays, backgrounds.get(script)?.get(spectrum.name ?? ''));
      const target = databaseOf(context).targetOf(name, item);
      await answered(await saveItem(context, { item, name }), context, yes);
      return target;
    },
  ),
};
