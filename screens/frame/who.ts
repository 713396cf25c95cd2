import type { LoginResults } from '../../src/commands/login/index.js';
import type { View } from '../text/line.js';
import { table } from '../text/table.js';
import { stamp } from '../text/times.js';

export const drawWho: View<LoginResults['who']> = ({ users }, { width }) => {
  if (users.length === 0) return [[' Nobody is logged in.']];
  const columns = ['user', 'group', 'port', 'since', 'may'].map((title) => ({ title }));
  const rows = users.map((each) => [
    each.user,
    String(each.group),
    each.port,
    stamp(each.since),
    each.may_intervene ? 'intervene' : 'view',
  ]);
  return table(columns, rows, width);
};
