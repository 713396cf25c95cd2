// The report of SCHEME CHECK.
import { at } from '../../src/common/collections.js';
import type { Measured } from '../../src/common/measured.js';
import { brief } from '../../src/common/round-numbers.js';
import { counted, printable } from '../../src/common/words.js';
import { kevText } from '../../src/nuclides/scheme/balance.js';
import { figureFrom, figureText } from '../../src/nuclides/scheme/values.js';
import type { EnergySum, LevelBalance } from '../../src/nuclides/scheme/verify.js';
import type { SchemeResults } from '../../src/workspace/schemes/results.js';
import { hanging, styled } from '../text/line.js';
import { type Lines, longTable, type LongView, stacked } from '../text/lines.js';
import { styles } from '../text/style.js';
import type { Cell } from '../text/table.js';

const shown = (pair: Measured | null): string =>
  pair ? figureText(figureFrom(pair[1] > 0 ? pair[0] : brief(pair[0], 4), pair[1])) : '';
const verdict = (text: string, isFault: boolean): Cell => (isFault ? styled(text, styles.warning) : text);

const energyCells = (row: EnergySum): Cell[] => [
  ...[String(row.energy[0]), row.from, row.to, row.recoil_kev === null ? '' : row.recoil_kev.toFixed(3)],
  ...[row.difference[0].toFixed(3), kevText(row.tolerance_kev), verdict(row.is_fault ? 'FAULT' : 'fits', row.is_fault)],
];

const balanceCells = (row: LevelBalance): Cell[] => [
  ...[row.name, row.spin, printable(row.band), shown(row.in), shown(row.out), shown(row.side_feeding)],
  verdict(row.is_fault ? `FAULT${row.lacks_alpha ? ', no alpha' : ''}` : row.verdict, row.is_fault),
];

export const drawSchemeCheck: LongView<SchemeResults['schemeCheck']> = (
  { file, lists, energies, balances },
  { width },
) => {
  const say = (text: string): Lines => hanging([' '], text, width);
  function part<Row extends { is_fault: boolean }>(
    all: readonly Row[],
    titles: string,
    cellsOf: (row: Row) => Cell[],
  ): Lines[] {
    const rows = all.filter((row) => lists === 'all' || row.is_fault);
    const columns = titles
      .split(',')
      .map((title) => ({ title, ...(title !== 'Verdict' && { align: 'right' as const }) }));
    return rows.length === 0 ? [] : [longTable(columns, rows.length, (index) => cellsOf(at(rows, index)), width)];
  }
  const faultsIn = (rows: readonly { is_fault: boolean }[]): number => rows.filter((row) => row.is_fault).length;
  const judged = balances.filter((row) => row.side_feeding !== null);
  const unjudged = balances.filter((row) => row.verdict === 'intensity missing').length;
  const noRecoil = energies.some((row) => row.recoil_kev === null);
  return stacked([
    [[' ', styled(printable(file), styles.strong)], []],
    say(
      `Energy sums: ${counted(faultsIn(energies), 'fault')} in ${counted(energies.length, 'transition')}. Miss is the gamma energy plus the recoil, minus the gap between the levels, in keV.`,
    ),
    noRecoil ? say('The scheme names no nuclide, so the tolerance allows for the recoil of mass 20.') : [],
    ...part(energies, 'Gamma,From,To,Recoil,Miss,Tolerance,Verdict', energyCells),
    [[]],
    say(
      `Intensity balance: ${counted(faultsIn(balances), 'fault')} in ${counted(judged.length, 'level')}. It is a fault if more intensity enters a level than leaves it. If less enters, the rest is side feeding.`,
    ),
    unjudged > 0
      ? say(`${counted(unjudged, 'other level')} could not be judged, because an intensity is missing.`)
      : [],
    ...part(balances, 'Level,Spin,Band,In,Out,Out - in,Verdict', balanceCells),
    lists === 'all' ? [] : [[]],
    lists === 'all' ? [] : say('SCHEME CHECK show=ALL lists every transition and level.'),
  ]);
};
