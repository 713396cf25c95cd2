// The small remote tools. Each asks the running engine.
import { quoteWord } from '../common/command-words.js';
import type { DetectorInfo } from '../engine/status/autofill-types.js';
import type { Report, Results } from '../syntax/outcome.js';
import { confirmed } from './ask.js';
import { EngineClient } from '../client/engine-client.js';
import { printJson, printReport } from './output.js';
import { UsageError } from './usage-error.js';

export interface ToolOptions {
  work?: string;
  json?: boolean;
}

export async function askEngine({ work }: ToolOptions, line: string, yes = false): Promise<Report> {
  const client = await EngineClient.connect(work);
  try {
    return await client.run(line, yes);
  } finally {
    client.close();
  }
}

/** Runs one console command and prints its result. Arguments that were not given are left out. */
export async function relay(options: ToolOptions, ...words: (string | undefined)[]): Promise<void> {
  await printReport(await askEngine(options, words.filter(Boolean).join(' ')), options.json);
}

const PARAMETERS = [
  ...['flags', 'sensor_mv', 'reference_mv', 'next_fill', 'delay_min', 'presets', 'timeout_s', 'usual_s'],
  ...['opened', 'closed', 'kelvin', 'manifold', 'info'],
] as const satisfies readonly string[];

export async function afview(what: string | undefined, options: ToolOptions): Promise<void> {
  const parameter = PARAMETERS.find((name) => name === what?.toLowerCase()) as keyof DetectorInfo | undefined;
  if (parameter) {
    const { manifolds } = (await askEngine(options, 'SHOW')).result as Results['overview'];
    const detectors = manifolds.flatMap((manifold) => manifold.detectors).sort((a, b) => a.position - b.position);
    const values = detectors.map((detector) => ({ position: detector.position, value: detector[parameter] }));
    const text = values.map(
      ({ position, value }) => `${String(position).padStart(2)} ${[value ?? '-'].flat().map(String).join(' ')}`,
    );
    if (options.json) printJson({ ok: true, result: { parameter, values } });
    else await printReport({ view: 'text', result: { text: text.join('\n') } });
  } else if (what === undefined || /^(\d+|[a-l]|all|adc|exhaust|alarms)$/i.test(what)) {
    await relay(options, 'SHOW', what);
  } else {
    throw new UsageError(
      `"${what}" is not a position, a manifold, adc, exhaust, alarms, or one of ${PARAMETERS.join(', ')}`,
    );
  }
}

export async function lcheck(
  positions: string | undefined,
  options: ToolOptions & { days?: number; csv?: boolean },
): Promise<void> {
  const days = options.days === undefined ? undefined : `days=${options.days}`;
  const where = positions && quoteWord(positions);
  await (options.csv
    ? relay(options, 'HISTORY', where && `positions=${where}`, days)
    : relay(options, 'LCHECK', where, days));
}

export async function afdate(options: ToolOptions): Promise<void> {
  const beforeMs = Date.now();
  const { message, ...clock } = (await askEngine(options, 'DATE')).result as Results['message'] & { epoch_ms: number };
  const offsetS = Math.round(clock.epoch_ms - (beforeMs + Date.now()) / 2) / 1000;
  const offset = `${Math.abs(offsetS).toFixed(1)} s ${offsetS < 0 ? 'behind' : 'ahead of'} this machine`;
  const result = { message: `${message}, ${offset}`, ...clock, offset_s: offsetS };
  await printReport({ view: 'message', result }, options.json);
}

interface HaltOptions extends ToolOptions {
  yes?: boolean;
  wait?: boolean;
  margin?: number;
  cancel?: boolean;
}

export async function halt(options: HaltOptions): Promise<void> {
  const { wait, margin, cancel, json } = options;
  if (margin !== undefined && !wait) throw new UsageError('--margin goes with --wait');
  if (cancel) return relay(options, 'HALT CANCEL');
  const within = margin === undefined ? '' : ` margin=${margin}`;
  if (wait && !json) await relay(options, `HALT CHECK${within}`);
  const yes = await confirmed(
    wait ? 'Stop the engine between fills?' : 'Stop the engine, and with it all fills?',
    options.yes,
  );
  await printReport(await askEngine(options, wait ? `HALT WAIT${within}` : 'HALT', yes), json);
}
