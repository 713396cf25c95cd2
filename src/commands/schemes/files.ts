// New files of schemes, and what INFO and CONVERT do with old ones.
import { UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import { isAgs } from '../../nuclides/scheme/ags/read.js';
import { atomicNumberIn } from '../../nuclides/scheme/ags/write.js';
import { decayOf, LEAST_PERCENT } from '../../nuclides/scheme/decay.js';
import { emptyScheme, heightKev, type Scheme } from '../../nuclides/scheme/model.js';
import { energyFrom, nuclideOf } from '../../nuclides/scheme/values.js';
import { nuclideText } from '../../nuclides/scheme/write.js';
import { isSchemeName } from '../../spectra/extensions.js';
import type { Outcome } from '../../syntax/outcome.js';
import { changeWithLastStep } from '../../workspace/boxes/changes.js';
import { MAX_BOXES } from '../../workspace/boxes/arrangement.js';
import { schemeDataset } from '../../workspace/schemes/dataset.js';
import { loadScheme, SCHEME_FORMATS } from '../../workspace/schemes/file.js';
import { writeScheme } from '../../workspace/schemes/saving.js';
import { SchemeBox } from '../../workspace/schemes/scheme-box.js';
import { boxesShowing, showVersion } from '../../workspace/schemes/showing.js';
import type { Context } from '../core/context.js';
import { atTheEnd } from '../csv/table-command.js';
import type { SchemeFacts } from '../database/results.js';
import { spinOf } from './changes.js';

const USUAL_LEAST_PERCENT = 1;

/** Boxes that show the file follow it. If none does and `opens` is set, a new one shows it, within the same step of UNDO. */
function shownAfter(written: Promise<Outcome>, name: string, opens: boolean, context: Context): Promise<Outcome> {
  return atTheEnd(written, (outcome) => {
    const [{ boxes }, showing] = [context.workspace, boxesShowing(context, name)];
    const isNew = opens && showing.length === 0 && boxes.all.length < MAX_BOXES;
    if (!isNew && showing.length === 0) return outcome;
    const file = loadScheme(context, name);
    changeWithLastStep(context, () => {
      for (const box of showing) showVersion(context, box, file);
      if (isNew) boxes.add([new SchemeBox(schemeDataset(context, file))]);
    });
    return outcome;
  });
}

export function begin(
  { file, nuclide, spin }: { file: string; nuclide?: string | undefined; spin?: string | undefined },
  context: Context,
): Promise<Outcome> {
  const ground = { line: 0, band: 0, energy: energyFrom(0), spin: spinOf(spin), tentative: false };
  const scheme = {
    ...emptyScheme(file),
    nuclide: nuclide ? nuclideOf(nuclide) : undefined,
    bands: [{ label: '' }],
    levels: [ground],
  };
  return shownAfter(writeScheme(context, file, scheme), file, true, context);
}

interface DecayRequest {
  nuclide: string;
  min: number | undefined;
  daughter: string | undefined;
  out: string | undefined;
}

export function decay(
  { nuclide, min = USUAL_LEAST_PERCENT, daughter: wanted, out }: DecayRequest,
  context: Context,
): Promise<Outcome> {
  const least = Math.max(min, LEAST_PERCENT);
  const { scheme, daughter, others } = decayOf(nuclide, least, wanted);
  const file = out ?? `${scheme.name}-${daughter}.scheme`.replace(/-(?=\d)/g, '').toLowerCase();
  const choices = listed(
    others.map((each) => `daughter=${each}`),
    'or',
  );
  const remark = `: the gamma rays in ${daughter} of ${least}% or more${choices && `. For another branch, give ${choices}`}`;
  return shownAfter(
    writeScheme(context, file, scheme, remark, { daughter, other_daughters: others }),
    file,
    true,
    context,
  );
}

export function convert(source: string, out: string, context: Context): Promise<Outcome> {
  if (!isSchemeName(source))
    throw new UserError(`${out} would be a level scheme, which can be converted only from a .scheme or an .ags file`);
  if (!isSchemeName(out))
    throw new UserError(`${source} is a level scheme: give a name that ends in .scheme or .ags, or PLOT it`);
  return shownAfter(writeScheme(context, out, loadScheme(context, source).scheme), out, false, context);
}

function factsOf(scheme: Scheme): Omit<SchemeFacts, 'warnings'> {
  const { title = null, nuclide, levels, transitions, bands } = scheme;
  return {
    ...{ title, nuclide: nuclide ? nuclideText(nuclide) : null, atomic_number: atomicNumberIn(scheme) || null },
    ...{ levels: levels.length, transitions: transitions.length, bands: bands.map(({ label }) => label) },
    highest_kev: Math.max(...levels.map((level) => heightKev(level, scheme))),
  };
}

export function info(file: string, context: Context): Outcome {
  const { scheme, warnings, text } = loadScheme(context, file);
  const format = SCHEME_FORMATS[isAgs(text) ? 'ags' : 'own'];
  return { view: 'info', result: { file, format, spectra: [], others: [], scheme: { ...factsOf(scheme), warnings } } };
}
