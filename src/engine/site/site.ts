import { resolve } from 'node:path';
import { z } from 'zod';
import type { FillSettings } from '../../autofill/config/settings.js';
import { alertsTable, metricsTable } from './alerts.js';
import { autofillTable, fillSettings } from './autofill.js';
import { ioTable } from './io.js';
import { workFile } from './paths.js';
import { readToml } from './toml.js';

const SITE_VERSION = 1;

const siteFile = z.strictObject({
  version: z.literal(SITE_VERSION, `this egam reads version ${SITE_VERSION}`).optional(),
  autofill: autofillTable,
  io: ioTable,
  alerts: alertsTable.optional(),
  metrics: metricsTable.optional(),
});

export interface Site extends Omit<z.output<typeof siteFile>, 'autofill'> {
  directory: string;
  source: string;
  settings: FillSettings;
}

export function readSite(directory: string): Site {
  const { autofill, ...tables } = readToml(workFile(directory, 'site'), siteFile);
  return { directory, source: resolve(directory, autofill.source), settings: fillSettings(autofill), ...tables };
}
