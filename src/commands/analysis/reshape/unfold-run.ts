// Carries out UNFOLD.
import type { ResponseSource } from '../../../analysis/unfolding/choose-response.js';
import type { NamedSpectrum } from '../../../analysis/unfolding/measured-lines.js';
import type { Per } from '../../../analysis/unfolding/response-matrix.js';
import { unfold, type Unfolded, unfolding } from '../../../analysis/unfolding/unfold.js';
import { UserError } from '../../../common/errors.js';
import { memoryOf } from '../../../spectra/database/live.js';
import { asSpectrum } from '../../../spectra/edits.js';
import type { ChannelRange } from '../../../spectra/items.js';
import { inTurns } from '../../../spectra/turns.js';
import type { Outcome } from '../../../syntax/outcome.js';
import type { Stretch } from '../../../syntax/places.js';
import { channelsTyped } from '../../../workspace/boxes/channel-blocks.js';
import { Dataset, MIB } from '../../../workspace/boxes/dataset.js';
import { loadMatching } from '../../../workspace/boxes/loading.js';
import { boxNamed, subjectOf } from '../../../workspace/boxes/subject.js';
import { compute } from '../../../workspace/compute.js';
import type { Context } from '../../core/context.js';
import { makeFrom } from './making.js';

/** A thread needs its own copy of a matrix. A larger one is worked on where it is, in short turns. */
const MAX_COPIED_BYTES = 128 * MIB;

interface Request {
  name: string | undefined;
  out: string | undefined;
  response: string | undefined;
  lines: string[] | undefined;
  incident: number | undefined;
  per: Per | undefined;
  areas: Stretch[] | undefined;
}

const named = ({ name, item }: Dataset): NamedSpectrum => ({ name, spectrum: asSpectrum(item) });

async function sourceFor(context: Context, { response, lines = [], incident, per }: Request): Promise<ResponseSource> {
  if (response !== undefined)
    return { matrix: named((await subjectOf(context, response, ['spectrum2d'])).dataset), incident, per };
  if (typeof per === 'number')
    throw new UserError('With lines=, per= is SUM or PEAK, as the sources differ in strength');
  const datasets: Dataset[] = [];
  for (const name of lines) {
    if (boxNamed(name, context)) datasets.push((await subjectOf(context, name, ['spectrum1d'])).dataset);
    else datasets.push(...(await loadMatching(context, [name], ['spectrum1d'])));
  }
  return { lines: datasets.map(named), per };
}

export async function runUnfold(context: Context, request: Request): Promise<Outcome> {
  const source = await sourceFor(context, request);
  const bytes = 'matrix' in source ? memoryOf(source.matrix.spectrum) : 0;
  if (bytes <= MAX_COPIED_BYTES) await context.claimMemory?.(bytes);
  return makeFrom(context, { ...request, kinds: ['spectrum1d'] }, async (subject) => {
    const [data, ranges] = [
      named(subject.dataset),
      (request.areas ?? []).map((typed) => channelsTyped(subject, typed)),
    ];
    const { item, remarks, warnings, facts } =
      bytes > MAX_COPIED_BYTES
        ? await inTurns(unfolding(data, source, ranges, context.progress), context, `Unfolding ${data.name}`)
        : await compute<[NamedSpectrum, ResponseSource, ChannelRange[]], Unfolded>(context, {
            module: 'analysis/unfolding/unfold',
            name: 'unfold',
            work: unfold,
            input: [data, source, ranges],
            long: true,
          });
    return { made: new Dataset(`${data.name}-unfolded`, item), remarks, warnings, fields: { ...facts, warnings } };
  });
}
