// readSpectrum and writeSpectrum.
import { z } from 'zod';
import { UserError } from '../../common/errors.js';
import { WithArrays } from '../../scripting/sandbox/sandbox.js';
import { service, type ServiceRequest, type Services } from '../../scripting/service.js';
import { passedForm, type PassedSpectrum } from '../../scripting/spectrum-exchange.js';
import { asSpectrum } from '../../spectra/edits.js';
import { boxNamed } from '../../workspace/boxes/subject.js';
import { databaseOf } from '../../workspace/database/open.js';
import { saveItem } from '../../workspace/database/saving.js';
import type { Context } from '../core/context.js';
import { answered } from '../core/perform.js';

const name = z.string().min(1);
const seconds = z.number().min(0).nullish();
export const written = z.object({
  name: z.string().optional(),
  title: z.string().max(1000).nullish(),
  dims: z.array(z.int()),
  first: z.int().optional(),
  errors: z.enum(['counting', 'stored']).nullish(),
  calibration: z.array(z.number()).nullish(),
  live_time: seconds,
  real_time: seconds,
});

export async function spectrumForScript(
  name: string,
  { context, script }: ServiceRequest<Context>,
): Promise<PassedSpectrum> {
  const spectrum = asSpectrum(boxNamed(name, context)?.datasets[0]?.item ?? (await databaseOf(context).read(name)));
  const { length } = spectrum.axes;
  if (length > 2) throw new UserError(`${name} has ${length} dimensions, and a script can read 1 or 2`);
  script.spectraRead.remember(name, spectrum);
  return passedForm(name, spectrum);
}

export const arrayServices: Services<Context> = {
  readSpectrum: service('readSpectrum', z.object({ name }), async ({ name }, request) => {
    const { facts, arrays } = await spectrumForScript(name, request);
    return new WithArrays(facts, arrays);
  }),

  writeSpectrum: service(
    'writeSpectrum',
    z.strictObject({ name, spectrum: written, yes: z.boolean().optional() }),
    async ({ name, spectrum, yes }, { context, script, arrays }) => {
      const item = script.spectraRead.rebuild(spectrum, arrays);
      const target = databaseOf(context).targetOf(name, item);
      await answered(await saveItem(context, { item, name }), context, yes);
      return target;
    },
  ),
};
