import { UserError } from '../common/errors.js';
import { DAY_MS } from '../common/units.js';
import { counted } from '../common/words.js';
import { isoIn } from '../common/zone.js';
import { findWorkDirectory } from '../engine/site/paths.js';
import { RULES } from '../simulation/checker/observation.js';
import { type ProofResult, prove } from '../simulation/run.js';
import { setupOf, variedSetup } from '../simulation/site.js';
import { untilStopSignal } from './lifetime.js';
import { print, printJson } from './output.js';

export interface SimulateOptions {
  days: number;
  seed: number;
  faults?: boolean;
  work?: string;
  json?: boolean;
}

export async function simulate(options: SimulateOptions): Promise<void> {
  const { days, seed, faults = false, work, json } = options;
  const setup = work === undefined ? variedSetup(seed) : setupOf(findWorkDirectory(work));
  const { timezone, leastOpenS, maxFillsPerManifold, pt100s } = setup.settings;
  // A signal ends the run in order, so that its directory is removed.
  const stopper = new AbortController();
  void untilStopSignal().then(({ reason }) => stopper.abort(new UserError(`The simulation was stopped by ${reason}`)));
  const result = await prove({ setup, days, seed, faults, signal: stopper.signal });
  const { startMs, violation, digest, ...counts } = result;
  const start = isoIn(timezone, startMs);
  const detectors = setup.array.detectors.filter(({ present }) => present).length;

  if (!json) {
    print(`${counted(days, 'day')} of ${counted(detectors, 'detector')} from ${start} in ${timezone}, seed ${seed}`);
    const turns = maxFillsPerManifold > 0 ? `${maxFillsPerManifold} at once on a manifold` : 'no limit on a manifold';
    const site = `${counted(pt100s.length, 'PT100')}, least open time ${leastOpenS} s, ${turns}`;
    for (const [label, value] of [['site', site], ...summary(result)]) print(`${label.padEnd(18)}${value}`);
  }
  if (violation) throw new UserError(violationText(violation, startMs, timezone, options));
  const site = { detectors, timezone, pt100s: pt100s.length, leastOpenS, maxFillsPerManifold };
  if (json) printJson({ ok: true, result: { days, seed, start, site, ...counts, violations: 0, digest } });
}

/** Names the rule, the moment, and the shortest run that gets there again. */
export function violationText(
  { rule, seen, atMs }: NonNullable<ProofResult['violation']>,
  startMs: number,
  timezone: string,
  { seed, faults, work }: SimulateOptions,
): string {
  const day = Math.max(1, Math.ceil((atMs - startMs) / DAY_MS));
  const flags = `${faults ? ' --faults' : ''}${work === undefined ? '' : ` --work ${shellWord(work)}`}`;
  const replay = `egam simulate --days ${day} --seed ${seed}${flags}`;
  return `Violation of "${RULES[rule]}" on day ${day}, at ${isoIn(timezone, atMs)}: ${seen}. Replay it with: ${replay}`;
}

function shellWord(text: string): string {
  return /^[\w./-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`;
}

function summary(result: ProofResult): [label: string, value: string | number][] {
  const outcomes = Object.entries(result.fills).filter(([, count]) => count > 0);
  const total = outcomes.reduce((sum, [, count]) => sum + count, 0);
  const byOutcome = outcomes.map(([status, count]) => `${count} ${status}`).join(', ');
  const unseen = Object.values(result.unseen).reduce((sum, count) => sum + count);
  const { withdrawn, standing } = result.fooled;
  return [
    ['fills', total > 0 ? `${total}: ${byOutcome}` : 0],
    ['false liquid', `${withdrawn} withdrawn, ${standing} left OK`],
    ['false doubts', result.falseDoubts],
    ['warm crystals', `${result.dangers}, of which no sensor could show ${unseen}`],
    ['commands', result.commands],
    ['faults', result.faults],
    ['power cuts', result.powerCuts],
    ['clock steps', result.clockSteps],
    ['disk-full spells', result.diskFullSpells],
    ['DGENs', result.dgens],
    ['bad site files', result.badSiteFiles],
    ['Modbus steps', `${result.modbusSteps}, with ${counted(result.moduleUpsets, 'upset')} of a module`],
    ['violations', result.violation ? 1 : 0],
    ['digest', result.digest],
  ];
}
