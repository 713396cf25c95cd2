import type { Activities, ActivityRequest } from '../../../analysis/activity/activities.js';
import type { ActivityResult } from '../../../analysis/results/activity.js';
import { dateText, unixMsOf } from '../../../common/dates.js';
import { UserError } from '../../../common/errors.js';
import { orWord } from '../../../syntax/numbers.js';
import type { Outcome } from '../../../syntax/outcome.js';
import { type Args, option, optional } from '../../../syntax/params.js';
import { compute } from '../../../workspace/compute.js';
import { itemName } from '../../../workspace/database/names.js';
import type { Context } from '../../core/context.js';
import { atTheEnd, defineTableCommand } from '../../csv/table-command.js';
import { checkUnused, ON_ITEMS } from '../../database/editing.js';
import { type Destination, destination, send } from '../../figures/destination.js';
import { report } from './report.js';
import { density, SAMPLE_OPTIONS, spectrumNamed, time, zoneOf } from './sample-options.js';
import { lines, lineTable, nuclides } from './searching.js';

const PARAMS = {
  name: optional(itemName('name', ['spectrum1d'])),
  efficiency: option(itemName('name', ['spectrum1d'])),
  at: option(time),
  nuclides: option(nuclides),
  density: option(orWord(density, 'SAME')),
  ...SAMPLE_OPTIONS,
  lines,
  out: option(destination),
};

async function measure(given: Args<typeof PARAMS>, context: Context): Promise<ActivityResult> {
  const { at, thickness, matrix } = given;
  if (typeof given.density !== 'number') checkUnused({ matrix }, 'a density= in g/cm3');
  const sample = await spectrumNamed(context, given.name);
  const standard = given.efficiency === undefined ? sample : await spectrumNamed(context, given.efficiency);
  const background = given.background === undefined ? undefined : await spectrumNamed(context, given.background);
  if (background?.name === sample.name && given.background === given.name)
    throw new UserError(`${sample.name} cannot be its own background`);
  const { neededStart, startOf, zoneAssumptions } = await import('../../../analysis/activity/start-time.js');
  const start = (at ? neededStart : startOf)(sample, given.measured, zoneOf(context));
  const { usersPartOf } = await import('../../../analysis/identification/job.js');
  const request: ActivityRequest = {
    ...{ ...sample, standard, background, nuclides: given.nuclides },
    usersNuclides: usersPartOf(lineTable(context, given.lines)),
    ageMs: at && start ? start.unixMs - unixMsOf(at, start.zone) : 0,
    summing: given.summing && given.summing === 'ON',
    material:
      given.density === 'SAME'
        ? 'SAME'
        : { density: given.density ?? null, thicknessCm: thickness ?? null, matrix: matrix ?? null },
  };
  const { activitiesOf: work } = await import('../../../analysis/activity/activities.js');
  const job = { module: 'analysis/activity/activities', name: 'activitiesOf', work, long: true };
  const found = await compute<[ActivityRequest], Activities>(context, { ...job, input: [request] });
  const { title, liveTimeS, realTimeS } = sample.spectrum;
  const [begun, reference] = [start?.date, at ?? start?.date].map((date) => date && dateText(date));
  const aboutTime = start ? [...start.assumptions, ...zoneAssumptions([start.date, at ?? start.date], start.zone)] : [];
  return {
    ...{ name: sample.name, title, efficiency: standard.name, background: background?.name ?? null },
    ...{ measured: begun ?? null, at: reference ?? null, live_time: liveTimeS ?? 0, real_time: realTimeS },
    ...{ summing: found.isSummed, nuclides: found.nuclides, warnings: found.warnings },
    assumptions: [...new Set([...found.assumptions, ...aboutTime])],
  };
}

async function withReport(
  result: ActivityResult,
  outcome: Outcome,
  to: Destination,
  context: Context,
): Promise<Outcome> {
  const { drawActivityReport } = await import('../../../figures/reports/activity-report.js');
  return atTheEnd(send(drawActivityReport(result, new Date()), to, context), ({ result: sent }) => {
    if ('message' in sent) context.notices?.add(`${sent.message}.`);
    return outcome;
  });
}

export const activity = defineTableCommand({
  ...ON_ITEMS,
  spelling: 'ACTIVITY',
  summary: 'Find the activity and detection limit of each nuclide in a sample',
  views: ['activities'],
  alsoShows: true,
  writesPictures: true,
  forEachSpectrum: true,
  params: PARAMS,
  async run(given, context) {
    const result = await measure(given, context);
    const outcome = report(context, 'activities', result);
    return given.out ? withReport(result, outcome, given.out, context) : outcome;
  },
});
