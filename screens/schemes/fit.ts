// The report of SCHEME FIT.
import { posix } from 'node:path';
import type { PeakMisfit } from '../../src/analysis/coincidences/fit-scheme.js';
import type { IntensityStatus } from '../../src/analysis/coincidences/fitted-scheme.js';
import { MISFIT_WORDS } from '../../src/analysis/coincidences/misfit.js';
import { at } from '../../src/common/collections.js';
import { formatMeasured } from '../../src/common/measured.js';
import { counted, printable } from '../../src/common/words.js';
import type { FittedRow, SchemeResults } from '../../src/workspace/schemes/results.js';
import { hanging, styled } from '../text/line.js';
import { type Lines, longTable, type LongView, stacked } from '../text/lines.js';
import { styles } from '../text/style.js';
import type { Cell } from '../text/table.js';
import { drawSchemeCheck } from './check.js';

const MAX_MISFITS = 12;

const REMARKS: Record<IntensityStatus, string> = {
  fitted: '',
  reference: 'the reference',
  'not seen': 'NOT SEEN',
  balance: 'not measured: from the balance',
  kept: 'not measured: as in the scheme',
  open: 'not measured',
};

const rowCells = ({ energy, scheme_kev: kev, from, to, intensity, status }: FittedRow): Cell[] => [
  ...[energy ? formatMeasured(energy) : `(${kev ?? '?'})`, from, to],
  intensity ? `${status === 'balance' ? '>' : ''}${formatMeasured(intensity)}` : '',
  styled(REMARKS[status], status === 'not seen' ? styles.warning : styles.plain),
];

const misfitCells = ({ energies_kev: kevs, transitions, observed, predicted, sigmas, kind }: PeakMisfit): Cell[] => [
  ...kevs.map((kev, index) => `${transitions[index] === null ? 'new ' : ''}${kev.toFixed(1)}`),
  ...[formatMeasured(observed), predicted.toFixed(0), sigmas.toFixed(1), styled(MISFIT_WORDS[kind], styles.warning)],
];

export const drawSchemeFit: LongView<SchemeResults['schemeFit']> = (result, viewport) => {
  const { matrix, transitions, norm, chi2, dof, misfits, warnings, check } = result;
  const file = posix.basename(result.file);
  const say = (text: string): Lines => hanging([' '], printable(text), viewport.width);
  function table<Row>(rows: readonly Row[], titles: string, cellsOf: (row: Row) => Cell[]): Lines {
    const columns = titles
      .split(',')
      .map((title) => ({ title, ...(title !== 'Remark' && { align: 'right' as const }) }));
    return rows.length === 0
      ? []
      : longTable(columns, rows.length, (index) => cellsOf(at(rows, index)), viewport.width);
  }
  const unseen = transitions.filter(({ status }) => status === 'not seen').length;
  const scaled = result.error_scale > 1.05 ? `, so the errors are multiplied by ${result.error_scale.toFixed(1)}` : '';
  const worst = misfits.length > MAX_MISFITS ? ` These are the worst ${MAX_MISFITS}.` : '';
  return stacked([
    [[' ', styled(printable(`Fitted ${file} to ${matrix}, and saved it`), styles.strong)]],
    say(`Chi-squared of the peaks is ${chi2.toFixed(0)} on ${counted(dof, 'degree')} of freedom${scaled}.`),
    say(
      misfits.length === 0
        ? `No ${warnings.length > 0 ? 'single ' : ''}coincidence disagrees with the scheme.`
        : `The scheme disagrees with ${counted(misfits.length, 'coincidence')}, so its intensities are in doubt.${worst}`,
    ),
    table(misfits.slice(0, MAX_MISFITS), 'Line,With,Counts,Predicted,Sigma,Remark', misfitCells),
    unseen > 0
      ? say(
          `The matrix does not show ${counted(unseen, 'transition')} where the scheme has ${unseen > 1 ? 'them' : 'it'}.`,
        )
      : [],
    ...warnings.map((warning) => say(`${warning}.`)),
    [[]],
    say(
      `Intensities are of photons, with ${norm.energy_kev?.toFixed(1) ?? 'the reference'} keV as ${norm.value}. Their errors include the efficiency's.`,
    ),
    table(transitions, 'Gamma,From,To,Intensity,Remark', rowCells),
    [[]],
    drawSchemeCheck({ ...check, file, lists: 'faults' }, viewport),
  ]);
};
