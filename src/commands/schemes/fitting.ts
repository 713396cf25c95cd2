// Carries out SCHEME FIT.
import { fitScheme, type SchemeFit, type SchemeFitRequest } from '../../analysis/coincidences/fit-scheme.js';
import { fittedScheme } from '../../analysis/coincidences/fitted-scheme.js';
import { isomersInCascades, isomerWords } from '../../analysis/coincidences/isomers.js';
import { at } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { counted, listed } from '../../common/words.js';
import type { Scheme } from '../../nuclides/scheme/model.js';
import { levelWords } from '../../nuclides/scheme/naming.js';
import { resolved } from '../../nuclides/scheme/resolved.js';
import { checkScheme } from '../../nuclides/scheme/verify.js';
import { kindOf } from '../../spectra/item-types.js';
import type { Outcome } from '../../syntax/outcome.js';
import type { Args } from '../../syntax/params.js';
import type { Dataset } from '../../workspace/boxes/dataset.js';
import { compute } from '../../workspace/compute.js';
import type { SchemeResults } from '../../workspace/schemes/results.js';
import { saveScheme } from '../../workspace/schemes/saving.js';
import { matrixInView, matrixMeant } from '../analysis/gate/gate.js';
import { studied } from '../analysis/gate/on-matrix.js';
import type { Context } from '../core/context.js';
import type { FIT } from './params.js';
import { gammaNamed, subjectOf } from './subject.js';

/** The work grows as the cube of the number. */
const MAX_TRANSITIONS = 600;
/** With no more lines than this, in the scheme and the projection together, a fit is over before a thread could start. */
const QUICK_LINES = 24;
const MAX_NAMED = 6;

/** The one that is named or in view, or else the only one that the boxes hold. */
async function matrixFor(name: string | undefined, context: Context): Promise<Dataset> {
  const open = context.workspace.boxes.datasets.filter(({ item }) => kindOf(item) === 'spectrum2d');
  if (name === undefined && !matrixInView(context) && open.length === 1) return at(open, 0);
  return (await matrixMeant(context, name)).source;
}

function warningsOf({ hasSettled, transitions }: SchemeFit, scheme: Scheme): string[] {
  const off = transitions.flatMap(({ yieldRatio }, index) =>
    yieldRatio === null
      ? []
      : `${at(scheme.transitions, index).energy?.kev.toFixed(1) ?? ''} keV (${Math.round(100 * yieldRatio)}%)`,
  );
  const named = off.length > MAX_NAMED ? [...off.slice(0, MAX_NAMED), `${off.length - MAX_NAMED} more`] : off;
  return [
    !hasSettled && 'The fit had not settled when it was stopped',
    off.length > 0 &&
      `Gates from above do not show the expected counts at ${listed(named, 'and')}: check the order of the cascade, the conversion coefficients, other branches and the efficiency`,
  ].filter((warning) => typeof warning === 'string');
}

export async function fit(args: Args<typeof FIT>, context: Context): Promise<Outcome> {
  const subject = subjectOf(args.file, context);
  const { scheme: old } = subject;
  if (old.transitions.length > MAX_TRANSITIONS)
    throw new UserError(
      `A fit can take at most ${MAX_TRANSITIONS} transitions, and the scheme has ${old.transitions.length}`,
    );
  const [isomer] = isomersInCascades(old);
  if (isomer && args.within === undefined)
    throw new UserError(
      `The coincidences across ${isomerWords(isomer)} depend on the sort's time window: give it, as in within=200ns`,
    );
  const norm = args.norm && {
    transition: old.transitions.indexOf(gammaNamed(args.norm.gamma, old)),
    value: args.norm.value,
  };
  const source = await matrixFor(args.matrix, context);
  const matrix = await studied(context, source);
  if (!matrix.sums.isSymmetric || !(matrix.projections[0].total > 0))
    throw new UserError(
      `${source.name} is ${matrix.sums.isSymmetric ? 'empty' : 'not symmetric'}, and a scheme is fitted to a symmetric matrix`,
    );
  // A scale has functions, which cannot go to another thread.
  const projection = { ...matrix.projections[0], scale: null };
  const fitted = await compute<[SchemeFitRequest], SchemeFit>(context, {
    ...{ module: 'analysis/coincidences/fit-scheme', name: 'fitScheme', work: fitScheme },
    long: old.transitions.length + projection.lines.length > QUICK_LINES,
    input: [
      {
        scheme: resolved(old),
        studied: { ...matrix, projections: [projection, projection] },
        withinS: args.within ?? null,
        norm,
      },
    ],
  });
  const { scheme, rows } = fittedScheme(old, fitted, args.energies === 'KEEP');
  const words = levelWords(scheme);
  const unweighted =
    matrix.matrix.errors === null ? [`${source.name} has no errors, so its values were taken to be counts`] : [];
  const transitions = scheme.transitions.map(({ from, to, energy }, transition) => ({
    ...{ transition, from: words.get(from) ?? '', to: words.get(to) ?? '', scheme_kev: energy?.kev ?? null },
    ...{ energy: at(fitted.transitions, transition).energy, ...at(rows, transition) },
  }));
  const result: Omit<SchemeResults['schemeFit'], 'file'> = {
    ...{ matrix: source.name, within_s: args.within ?? null, transitions },
    norm: { ...fitted.norm, energy_kev: at(transitions, fitted.norm.transition).scheme_kev },
    ...{ chi2: fitted.chi2, dof: fitted.dof, error_scale: fitted.errorScale, misfits: fitted.misfits },
    ...{ warnings: [...unweighted, ...warningsOf(fitted, scheme)], check: checkScheme(scheme) },
  };
  const done = `Fitted ${counted(scheme.transitions.length, 'transition')}`;
  const saved = (await saveScheme(context, subject, { scheme, done })).result as { file: string };
  return { view: 'schemeFit', result: { ...result, file: saved.file } };
}
