// The options of SORT that are for Slurm, and who may use them.
import { isViewer, standingOf } from '../../access/caller.js';
import { UserError } from '../../common/errors.js';
import type { Wishes } from '../../sort/slurm/resources.js';
import { type Args, keyword, option, type Value, wholeNumber } from '../../syntax/params.js';
import type { Context } from '../core/context.js';

const MINUTES_IN: Partial<Record<string, number>> = { m: 1, min: 1, h: 60, d: 1440 };
const MIB_IN: Partial<Record<string, number>> = { '': 1, m: 1, g: 2 ** 10, t: 2 ** 20 };
const MAX_AMOUNT = 2 ** 28;

const slurmName: Value<string> = {
  label: 'NAME',
  parse(typed, _, name = 'NAME') {
    if (/^\w[\w.,+@:/-]{0,199}$/.test(typed)) return typed;
    throw new UserError(`Give ${name} as a name that Slurm knows, such as physics-2, not "${typed}"`);
  },
};

/** A number with a unit, or one of the forms that sbatch takes. */
function minutesOf(typed: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)([a-z]+)$/i.exec(typed) ?? [];
  if (amount !== undefined) return Number(amount) * (MINUTES_IN[unit.toLowerCase()] ?? NaN);
  const [, days, clock] = /^(?:(\d+)-)?(\d+(?::\d+){0,2})$/.exec(typed) ?? [];
  const fields = clock?.split(':').map(Number) ?? [NaN];
  const [hours = 0, minutes = 0, seconds = 0] = days === undefined && fields.length < 3 ? [0, ...fields] : fields;
  return Number(days ?? 0) * 1440 + hours * 60 + minutes + seconds / 60;
}

function mibOf(typed: string): number {
  const [, amount, unit = ''] = /^(\d+(?:\.\d+)?)(?:([mgt])(?:i?b)?)?$/i.exec(typed) ?? [];
  return Number(amount) * (MIB_IN[unit.toLowerCase()] ?? NaN);
}

/** To Slurm, a limit of 0 means all that there is. */
function limit(label: string, read: (typed: string) => number, examples: string): Value<number> {
  return {
    label,
    parse(typed, _, name = label) {
      const amount = Math.ceil(read(typed));
      if (amount > 0 && amount < MAX_AMOUNT) return amount;
      throw new UserError(`Give ${name} as in ${examples}, not "${typed}"`);
    },
  };
}

export const slurmParams = {
  on: option(keyword('LOCAL', 'SLURM')),
  partition: option(slurmName),
  account: option(slurmName),
  time: option(limit('TIME', minutesOf, '30min, 2h or 1:30:00')),
  memory: option(limit('SIZE', mibOf, '500M or 4G')),
  tasks: option(wholeNumber('N', 1, 10_000)),
};

/** Undefined for a sort on this machine. */
export function wishesOf({
  on,
  partition,
  account,
  time,
  memory,
  tasks,
}: Args<typeof slurmParams>): Wishes | undefined {
  if (on === 'SLURM') return { partition, account, tasks, minutes: time, memoryMib: memory };
  const [stray] =
    Object.entries({ partition, account, time, memory, tasks }).find(([, given]) => given !== undefined) ?? [];
  if (stray) throw new UserError(`${stray}= is for a cluster, so give on=slurm too`);
  return undefined;
}

export function checkMayUseSlurm({ caller }: Context): void {
  if (isViewer(caller))
    throw new UserError(`${standingOf(caller)}, and cannot submit, collect or cancel a sort on Slurm`);
}
