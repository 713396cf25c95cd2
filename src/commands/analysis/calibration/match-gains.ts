import type { GainMatch, matchEach } from '../../../analysis/alignment/match-gain.js';
import type { Drift, DriftRow } from '../../../analysis/results/alignment.js';
import { at, groupBy } from '../../../common/collections.js';
import { describeError, orUndefined, UserError } from '../../../common/errors.js';
import { checkedTerms, termsAfter } from '../../../sort/gain-rows.js';
import { folderOf } from '../../../spectra/database/names.js';
import { option, required } from '../../../syntax/params.js';
import { compute } from '../../../workspace/compute.js';
import { itemPattern } from '../../../workspace/database/names.js';
import { databaseOf } from '../../../workspace/database/open.js';
import type { Context } from '../../core/context.js';
import { fileName } from '../../core/file-values.js';
import { defineTableCommand } from '../../csv/table-command.js';
import { membersOf, namesMatching } from './calibrate-set.js';
import { type Numbered, numbered, someSpectra } from './detector-numbers.js';
import { gainFile, gains, writeAlone } from './gain-file.js';
import { rawSpectrumOf, recordedRuns, ReferenceRun, runsOf } from './reference-run.js';
import { report } from './report.js';

type Pair = Parameters<typeof matchEach>[0][number];

/** Lines that are this much wider than the reference's are worth a look. */
const WIDER = 1.2;
const SAME: GainMatch = {
  ...{ factor: [1, 0], shift: [0, 0], covariance: [], isShiftHeld: false },
  ...{ lines: 0, chi2: 0, dof: 0, widening: null },
};

function orReason<T>(work: () => T): T | string {
  try {
    return work();
  } catch (error) {
    if (error instanceof UserError) return describeError(error);
    throw error;
  }
}

function driftOf(
  { factor, shift, isShiftHeld, lines, chi2, dof, widening }: GainMatch,
  terms: number[] | undefined,
): Drift {
  return {
    drift_percent: [100 * (factor[0] - 1), 100 * factor[1]],
    ...{ shift, shift_held: isShiftHeld, lines, chi2, dof, width_ratio: widening },
    calibration: terms ? checkedTerms(termsAfter(terms, factor[0], shift[0])) : null,
  };
}

/** With `needsTerms`, a detector whose reference has no calibration fails. */
async function matchRun(
  context: Context,
  members: Numbered[],
  reference: ReferenceRun,
  needsTerms: boolean,
): Promise<DriftRow[]> {
  const prepared = members.map((member): Pair | string =>
    orReason(() => {
      const run = rawSpectrumOf(member);
      if (needsTerms) reference.termsFor(member.detector);
      return { name: member.label, run, reference: rawSpectrumOf(reference.memberFor(member.detector)) };
    }),
  );
  const pairs = prepared.filter(
    (pair, index): pair is Pair => typeof pair !== 'string' && !reference.isOwn(at(members, index)),
  );
  const { matchEach: work } = await import('../../../analysis/alignment/match-gain.js');
  const job = { module: 'analysis/alignment/match-gain', name: 'matchEach', work, long: pairs.length > 0 };
  const matches = await compute<[Pair[]], (GainMatch | string)[]>(context, { ...job, input: [pairs] });
  return members.map((member, index) => {
    const [{ label: name, detector }, pair] = [member, at(prepared, index)];
    const match = typeof pair === 'string' ? pair : (matches[pairs.indexOf(pair)] ?? SAME);
    const drift =
      typeof match === 'string'
        ? match
        : orReason(() =>
            driftOf(
              match,
              orUndefined(() => reference.termsFor(detector)),
            ),
          );
    return {
      name,
      runs: runsOf(context, member),
      detector,
      ...(typeof drift === 'string' ? { error: drift } : { error: null, ...drift }),
    };
  });
}

/** The table has one row for a detector in a run. */
function checkEachOnce(spectra: readonly DriftRow[]): void {
  const seen = new Map<string, string>();
  for (const { name, runs, detector } of spectra) {
    for (const key of new Set(runs.map((run) => `detector ${detector} in run ${run}`))) {
      const other = seen.get(key);
      if (other !== undefined) throw new UserError(`${other} and ${name} are both from ${key}: give only one of them`);
      seen.set(key, name);
    }
  }
}

function warningsOf(spectra: readonly DriftRow[]): string[] {
  const of = (test: (drift: Drift) => boolean, say: (names: string) => string): string[] => {
    const names = spectra.filter((row) => row.error === null && test(row)).map(({ name }) => name);
    return names.length > 0 ? [say(someSpectra(names))] : [];
  };
  const failed = spectra.filter(({ error }) => error !== null).map(({ name }) => name);
  return [
    ...(failed.length > 0 ? [`There is no match for ${someSpectra(failed)}`] : []),
    ...of(
      ({ shift_held: isHeld }) => isHeld,
      (names) => `The offset was held for ${names}, whose lines are too few or too close to tell it from the gain`,
    ),
    ...of(
      ({ width_ratio: ratio }) => (ratio ?? 1) > WIDER,
      (names) => `The lines of ${names} are wider than the reference's, so the gain may have moved during the run`,
    ),
  ];
}

export const matchGains = defineTableCommand({
  spelling: 'MATCHGAINS',
  menus: ['SPECTRA'],
  suits: () => false,
  summary: "Match each run's gains to those of a reference run",
  views: ['matchedGains'],
  alsoShows: true,
  params: {
    names: required(itemPattern('names', ['spectrum1d'])),
    reference: option(itemPattern('DIR')),
    table: option(fileName('file')),
    gains,
  },
  async run({ names, reference: typed, table, gains: target }, context) {
    if (typed === undefined)
      throw new UserError('Give reference=, with the directory of the run that the others are matched to');
    const reference = await ReferenceRun.open(context, typed, names, table);
    const [spectra, unnamed, own]: [DriftRow[], Set<string>, Set<string>] = [[], new Set(), new Set()];
    // One run at a time, so that memory does not grow with their number.
    for (const inFolder of groupBy(await namesMatching(context, names), folderOf).values()) {
      const members = numbered(await membersOf(context, names, inFolder));
      for (const member of members) {
        if (reference.isOwn(member)) own.add(member.label);
        if (typeof member.spectrum !== 'string' && recordedRuns(member).length === 0)
          unnamed.add(at(runsOf(context, member), 0));
      }
      spectra.push(...(await matchRun(context, members, reference, target !== undefined)));
    }
    const others = spectra.filter(({ name }) => !own.has(name));
    const [first] = others;
    if (!first) throw new UserError(`${names} matches only the reference itself`);
    const failed = others.filter(({ error }) => error !== null).length;
    if (failed === others.length) throw new UserError(`None could be matched. ${first.name}: ${first.error ?? ''}`);
    const result = { reference: typed, spectra: others, failed, warnings: warningsOf(others) };
    if (target === undefined) return report(context, 'matchedGains', result);

    checkEachOnce(spectra);
    // The table that gave the reference's calibration has it already.
    const wanted = databaseOf(context).resolve(target) === table?.path ? others : spectra;
    const rows = wanted.flatMap((row) =>
      [...new Set(row.runs)].map((run) => ({
        detector: row.detector,
        run,
        terms: row.error === null ? row.calibration : null,
      })),
    );
    const made = rows.flatMap(({ terms, ...row }) => (terms ? { ...row, terms } : []));
    const file = gainFile(
      context,
      target,
      made,
      rows.filter(({ terms }) => !terms),
    );
    await writeAlone(context, file);
    if (unnamed.size > 0)
      result.warnings.push(
        `The spectra in ${someSpectra([...unnamed])} do not say which run they come from. Their rows are named after the directory, and apply only for a run of that name`,
      );
    return report(context, 'matchedGains', { ...result, gains: file.written });
  },
});
