// Which edits of the site file a running engine can take up.
import { isDeepStrictEqual } from 'node:util';
import { ARRAY_SETTINGS } from '../../autofill/config/tables.js';
import { UserError } from '../../common/errors.js';
import type { TomlTable } from '../../common/toml.js';
import { checkSite, type Site } from './site.js';

/** The limits of the fill cycle. They name no channel, so the driver need not know of a change. */
const FILL_LIMITS = [
  ...['liquid_confirm_s', 'valid_mv', 'gas_above_mv', 'gas_within_s', 'least_open_s', 'max_fills_per_manifold'],
  ...[
    'dewar_empty_mv',
    'dewar_full_mv',
    'frozen_after_min',
    'overdue_after_min',
    'tank_warning_h',
    'skip_preset_within_min',
  ],
  ...['pt100_fill_above_k', 'pt100_alarm_above_k', 'pt100_half_warm_above_k', 'pt100_least_interval_min'],
].map((name) => `autofill.${name}`);

/** Only DGEN reads these. */
const OF_ARRAY = ['source', ...ARRAY_SETTINGS].map((name) => `autofill.${name}`);

/** A table or setting that is not listed needs a restart, so a new one is never taken to be in force by mistake. */
export const RELOADED_TABLES = ['alerts', 'metrics', 'logins', 'print', 'programs', 'remote_login', 'memory'] as const;

export interface SiteChanges {
  /** The running settings with all that can be taken up, as a site file's table and as a site. */
  table: TomlTable;
  site: Site;
  /** Names such as `alerts.repeat_min`, and never values, which may be secrets. */
  reloadable: string[];
  restart: string[];
}

type Path = readonly string[];

const isTable = (value: unknown): value is TomlTable => value instanceof Object && !Array.isArray(value);

function changedPaths(before: unknown, after: unknown, path: Path = []): Path[] {
  if (isDeepStrictEqual(before, after)) return [];
  // A list, and a table that has come or gone, are one change each.
  if (!isTable(before) || !isTable(after)) return [path];
  const names = new Set([...Object.keys(before), ...Object.keys(after)]);
  return [...names].flatMap((name) => changedPaths(before[name], after[name], [...path, name]));
}

function withValueOf(table: TomlTable, other: TomlTable, [name = '', ...rest]: Path): TomlTable {
  const value = rest.length > 0 ? withValueOf(table[name] as TomlTable, other[name] as TomlTable, rest) : other[name];
  return Object.fromEntries(Object.entries({ ...table, [name]: value }).filter(([, each]) => each !== undefined));
}

/** Both tables must be sound. */
export function siteChanges(directory: string, running: TomlTable, edited: TomlTable): SiteChanges {
  const siteOf = (table: TomlTable): Site | undefined => {
    const checked = checkSite(directory, table);
    return 'site' in checked ? checked.site : undefined;
  };
  const nameOf = (path: Path): string => path.join('.');
  const isOfArray = (path: Path): boolean => OF_ARRAY.includes(nameOf(path));
  const isReloadable = (path: Path): boolean =>
    RELOADED_TABLES.some((name) => name === path[0]) || FILL_LIMITS.includes(nameOf(path));
  // The parser's tables have no prototype, and a clone's have.
  const [before, after] = [structuredClone(running), structuredClone(edited)];
  const paths = changedPaths(before, after).filter(([name]) => name !== 'version');
  const table = paths
    .filter((path) => isReloadable(path) || isOfArray(path))
    .reduce((mixed, path) => withValueOf(mixed, after, path), before);
  const [was, site] = [siteOf(before), siteOf(table)];
  if (!site) throw new UserError('These changes depend on others that need a restart, so nothing was changed');
  // Writing out a default changes nothing.
  const matters = (path: Path, base: TomlTable, same: Site | undefined): boolean =>
    !isDeepStrictEqual(siteOf(withValueOf(base, after, path)), same);
  const isAllInForce = isDeepStrictEqual(siteOf(after), site);
  return {
    table,
    site,
    reloadable: paths.filter((path) => isReloadable(path) && matters(path, before, was)).map(nameOf),
    restart: paths.filter((path) => !isAllInForce && matters(path, table, site)).map(nameOf),
  };
}
