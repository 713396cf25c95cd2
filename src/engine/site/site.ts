import { resolve } from 'node:path';
import { z } from 'zod';
import type { FillSettings } from '../../autofill/config/settings.js';
import { autofillTable, fillSettings } from './autofill.js';
import { workFile } from './paths.js';
import { readToml } from './toml.js';

const SITE_VERSION = 1;

const siteFile = z.strictObject({
  version: z.literal(SITE_VERSION, `this egam reads version ${SITE_VERSION}`).optional(),
  autofill: autofillTable,
  io: z.strictObject({ driver: z.literal('simulator') }),
});

export interface Site {
  directory: string;
  source: string;
  settings: FillSettings;
  io: z.output<typeof siteFile>['io'];
}

export function readSite(directory: string): Site {
  const { autofill, io } = readToml(workFile(directory, 'site'), siteFile);
  return { directory, source: resolve(directory, autofill.source), settings: fillSettings(autofill), io };
}
