import { existsSync, realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { isWithin } from '../../access/files.js';
import type { FillSettings } from '../../autofill/config/settings.js';
import { UserError } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { lineOfSetting, type Misfit, misfitsOf, parseToml, type TomlTable } from '../../common/toml.js';
import { printable } from '../../common/words.js';
import { alertsTable, metricsTable } from './alerts.js';
import { autofillTable, fillSettings } from './autofill.js';
import { ioTable } from './io.js';
import { WORK_FILES, workFile } from './paths.js';
import { portTables } from './ports.js';
import { printTable } from './print.js';
import { programsTable } from './programs.js';
import { sortTable } from './sort.js';
import { spyTable } from './spy.js';
import { syslogTable } from './syslog.js';

const SITE_VERSION = 1;

export const siteFile = z.strictObject({
  version: z.literal(SITE_VERSION, `this egam reads version ${SITE_VERSION}`).optional(),
  autofill: autofillTable,
  io: ioTable,
  ...portTables,
  alerts: alertsTable.optional(),
  metrics: metricsTable.optional(),
  syslog: syslogTable.optional(),
  print: printTable.optional(),
  programs: programsTable,
  spy: spyTable.optional(),
  sort: sortTable,
  memory: z.strictObject({ budget_mib: z.int().min(256).optional() }).prefault({}),
});

export interface Site extends Omit<z.output<typeof siteFile>, 'autofill'> {
  directory: string;
  /** The `.src` file, or the site file itself if that describes the array. */
  source: string;
  /** All that users on ssh, serial and group ports can reach. */
  dataDirectory: string;
  settings: FillSettings;
  /** Of a copy that `egam keys` runs: the real site's files and directories, which nobody may change. */
  originals?: readonly string[];
}

/** Throws a UserError with all that is wrong. The engine starts from `siteToRun` instead, which does not. */
export function readSite(directory: string): Site {
  const path = workFile(directory, 'site');
  const text = readTextFile(path);
  const checked = checkSite(directory, parseToml(text, path));
  if ('site' in checked) return checked.site;
  throw new UserError(checked.misfits.map((misfit) => placed(path, text, misfit)).join('; '));
}

/** `site.toml:12: there is no setting metrics.prot`. */
export function placed(name: string, text: string, { path, message }: Misfit): string {
  return printable(`${name}:${lineOfSetting(text, path)}: ${message}`);
}

export function checkSite(directory: string, table: TomlTable): { site: Site } | { misfits: Misfit[] } {
  const result = siteFile.safeParse(table, { reportInput: true });
  if (!result.success) return { misfits: misfitsOf(result.error) };
  const { autofill, ...tables } = result.data;
  const [source, dataDirectory] = [
    resolve(directory, autofill.source ?? WORK_FILES.site),
    resolve(directory, tables.data.directory),
  ];
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : path);
  if ([directory, source].some((path) => isWithin(real(dataDirectory), real(path)))) {
    const message = "data.directory holds the site's own files, which any user could then change";
    return { misfits: [{ path: ['data', 'directory'], message }] };
  }
  const misfits = devicesUsedTwice(tables, (device) => real(resolve(directory, device)));
  if (misfits.length > 0) return { misfits };
  return { site: { directory, source, dataDirectory, settings: fillSettings(autofill), ...tables } };
}

export function isSiteTable(name: string): boolean {
  return name in siteFile.shape;
}

/** Two users of one serial line would spoil each other's bytes, whatever names they know it by. */
function devicesUsedTwice({ io, serial }: Pick<Site, 'io' | 'serial'>, real: (device: string) => string): Misfit[] {
  const cards = io.driver === 'modbus' ? io.cards : [];
  const lines = cards.flatMap(({ link }, index) => ('device' in link ? [{ device: link.device, index }] : []));
  const lineOn = (device: string): string | undefined =>
    lines.find((line) => real(line.device) === real(device))?.device;
  const renamed = lines.flatMap(({ device, index }) => {
    const message = `${device} is the same line as ${lineOn(device) ?? ''}: give all its cards one of the two names`;
    return lineOn(device) === device ? [] : [{ path: ['io', 'card', index, 'device'], message }];
  });
  const terminals = serial.flatMap(({ device }, index) => {
    const message = `${device} is a Modbus line, and cannot be a terminal port as well`;
    return lineOn(device) === undefined ? [] : [{ path: ['serial', index, 'device'], message }];
  });
  return [...renamed, ...terminals];
}
