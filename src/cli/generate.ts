import { counted } from '../common/words.js';
import type { SOURCES } from '../sort/generator/aimed-emitters.js';
import { writeGeneratedRun } from '../sort/generator/run-file.js';
import { printReport } from './output.js';

export interface GenerateOptions {
  events?: number;
  source?: keyof typeof SOURCES;
  efficiencyRun?: string;
  seed?: number;
  json?: boolean;
}

const USUAL_EVENTS = 1_000_000;

/** `egam generate` */
export async function generate(file: string, options: GenerateOptions): Promise<void> {
  const { events = USUAL_EVENTS, source, seed, json } = options;
  const run = writeGeneratedRun(file, { events, run: source, seed });
  const made = `${counted(events, 'event')} from ${counted(run.decays, source ? 'photon' : 'recoil')}`;
  const message = `Wrote ${made} to ${file}. Sort it with program=reaction.`;
  const result = { message, file, ...run };
  await printReport({ view: 'message', result }, json);
  if (options.efficiencyRun !== undefined)
    await generate(options.efficiencyRun, { events, source: 'eu152', seed, json });
}
