import { fields, joinedTables, tableOf, withError } from '../../common/data-table.js';
import type { EnergySum, LevelBalance } from '../../nuclides/scheme/verify.js';
import type { FittedRow, SchemeResults } from '../../workspace/schemes/results.js';
import type { ViewTables } from './view-tables.js';

export const schemeTables: ViewTables<keyof SchemeResults> = {
  schemeFit: ({ transitions }) =>
    tableOf<FittedRow>(transitions, {
      ...withError('energy_kev', ({ energy }: FittedRow) => energy),
      ...fields('scheme_kev', 'from', 'to'),
      ...withError('intensity', ({ intensity }: FittedRow) => intensity),
      ...fields('status'),
    }),
  schemeCheck: ({ energies, balances }) =>
    joinedTables({
      energy: tableOf<EnergySum>(energies, {
        ...withError('energy_kev', ({ energy }: EnergySum) => energy),
        ...fields('from', 'to', 'gap_kev', 'recoil_kev'),
        ...withError('difference_kev', ({ difference }: EnergySum) => difference),
        ...fields('tolerance_kev', 'is_fault'),
      }),
      balance: tableOf<LevelBalance>(balances, {
        level: ({ name }) => name,
        ...fields('spin', 'band'),
        ...withError('in', (row: LevelBalance) => row.in),
        ...withError('out', ({ out }: LevelBalance) => out),
        ...withError('side_feeding', (row: LevelBalance) => row.side_feeding),
        ...fields('verdict', 'lacks_alpha', 'is_fault'),
      }),
    }),
};
