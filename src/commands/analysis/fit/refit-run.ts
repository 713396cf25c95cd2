// Carries out REFIT. A fit keeps all of its own settings but those that are typed, or marked in the box.
import { type FitOptions, SETTING_NAMES, type SettingName } from '../../../analysis/fitting/peak-options.js';
import {
  type FitRecord,
  isCurrent,
  isWithin,
  optionsToRefit,
  whyNotRefitted,
} from '../../../analysis/kept-fits/record.js';
import { at } from '../../../common/collections.js';
import { UserError } from '../../../common/errors.js';
import type { ChannelRange } from '../../../spectra/items.js';
import type { TypedGate } from '../../../syntax/gates.js';
import type { Outcome } from '../../../syntax/outcome.js';
import type { Box } from '../../../workspace/boxes/box.js';
import { changeAll } from '../../../workspace/boxes/changes.js';
import { spectrumOf } from '../../../workspace/boxes/subject.js';
import { choose, chosenIn, numberedPlaces } from '../../../workspace/fits/choosing.js';
import { fitShownAs } from '../../../workspace/fits/current.js';
import { bringIntoView } from '../../../workspace/fits/display.js';
import { type Regions, regionsFor } from '../../../workspace/fits/regions.js';
import { storeFits } from '../../../workspace/fits/stored.js';
import type { Context } from '../../core/context.js';
import { upToDate } from './batch.js';
import { listInBox, numberedFit } from './list-run.js';
import { fitAndShow, type Fitted, markedPeaks, optionsFor } from './run.js';
import type { TypedSettings } from './settings.js';
import { FitTableBuilder } from './table.js';
import { widthCalibration } from './widths.js';

type Request = TypedSettings & {
  which?: number | 'ALL' | undefined;
  regions?: TypedGate[] | undefined;
  keep?: 'ON' | undefined;
};

/** A region that has been marked over the fit since it was chosen takes the place of its own. */
function regionsOf(subject: Fitted, box: Box, record: FitRecord, typed: readonly TypedGate[]): Regions {
  if (typed.some(({ background }) => !background)) return regionsFor({ ...subject, box: undefined }, typed, 0);
  const { regions, backgroundRegions = [] } = record.options;
  const [before, now] = [fitShownAs(box.fit)?.window, box.window.item];
  const isNew = ({ first, last }: ChannelRange): boolean =>
    before?.type === 'window1d' && !before.gates.some((old) => old.first === first && old.last === last);
  const marked = now.type === 'window1d' && chosenIn(box)?.id === record.id ? now.gates.filter(isNew) : [];
  const holdsAPeak = (gate: ChannelRange): boolean =>
    numberedPlaces(record).some((place) => isWithin([gate], place.at));
  const asTyped = (ranges: readonly ChannelRange[], background: boolean): TypedGate[] =>
    ranges.map(({ first, last }) => ({ from: first, to: last, background }));
  const [peaks, beside] = [
    marked.filter((gate) => !gate.background && holdsAPeak(gate)),
    marked.filter(({ background }) => background),
  ];
  const around = typed.length > 0 ? typed : asTyped(beside.length > 0 ? beside : backgroundRegions, true);
  return regionsFor(
    { ...subject, box: undefined },
    [...asTyped(peaks.length > 0 ? peaks : regions, false), ...around],
    0,
  );
}

/** Undefined while the peak markers are still those of the fit. */
function changedPeaks(box: Box, record: FitRecord, where: Regions): number[] | undefined {
  const own = numberedPlaces(record).map((place) => place.at);
  const marked =
    chosenIn(box)?.id === record.id ? markedPeaks(box, where) : own.filter((place) => isWithin(where.regions, place));
  const areAmong = (some: number[], all: number[]): boolean =>
    some.every((one) => all.some((other) => Math.abs(one - other) <= 0.51));
  return areAmong(own, marked) && areAmong(marked, own) ? undefined : marked;
}

const hasOwnSettings = ({ peaks = [], ratios }: FitOptions): boolean =>
  ratios !== undefined || peaks.some((peak) => typeof peak === 'object' && Object.keys(peak).length > 1);

function merged(old: FitOptions, typed: FitOptions, settings: TypedSettings, hasNewPeaks: boolean): FitOptions {
  const isTyped = (name: SettingName): boolean =>
    typed[name] !== undefined ||
    ((name === 'fwhm' || name === 'gaussFwhm') && typed.widths !== undefined) ||
    ((name === 'gaussFwhm' || name === 'lorentzFwhm') &&
      (settings.fwhm !== undefined || (typed.shape ?? old.shape) !== old.shape)) ||
    (typed.peaks ?? []).some((peak) => typeof peak === 'object' && name in peak);
  const replaced: readonly string[] = SETTING_NAMES.filter(isTyped);
  const kept = <T extends object>(from: T): T =>
    Object.fromEntries(Object.entries(from).filter(([name]) => !replaced.includes(name))) as T;
  const given = Object.fromEntries(Object.entries(typed).filter(([, value]) => value !== undefined));
  const peaks = (hasNewPeaks ? typed : old).peaks?.map((peak, index) => {
    const now = typed.peaks?.[index];
    return {
      ...(typeof peak === 'object' ? (hasNewPeaks ? peak : kept(peak)) : { at: peak }),
      ...(typeof now === 'object' && now),
    };
  });
  return {
    ...kept(old),
    ...given,
    peaks,
    widths: typed.widths ?? ((settings.fwhm ?? settings.gauss_fwhm) ? undefined : old.widths),
    background: settings.background ? typed.background : old.background,
    misfit: settings.misfit ? typed.misfit : old.misfit,
  };
}

async function refitAll(context: Context, subject: Fitted, keep: 'ON' | undefined): Promise<Outcome> {
  const [{ box, list }, { name, spectrum }] = [listInBox(context), subject];
  const { all } = list;
  const attempts = await upToDate(context, spectrum, all, true);
  changeAll(context, 'REFIT ALL', () => {
    for (const attempt of attempts) {
      if (!('record' in attempt)) continue;
      const old = at(all, attempt.number - 1);
      list.remove([old]);
      // Nothing else is displaced, even if a peak has wandered onto a neighbour's.
      list.changes = { ...list.changes, added: [...list.changes.added, attempt.record] };
      if (chosenIn(box)?.id === old.id) choose(box, attempt.record);
    }
  });
  if (keep) await storeFits(context, [{ list, label: name }], `Stored the fits of ${name}`);
  const table = await FitTableBuilder.start(context, {});
  table.add(name, spectrum, attempts, (record) => ({ stored: list.isStored(record) }));
  return table.finish(context, `REFIT ALL of ${name}`);
}

export async function runRefit(
  context: Context,
  { which, regions: typed = [], keep, ...settings }: Request,
): Promise<Outcome> {
  const subject = await spectrumOf(context);
  if (which === 'ALL') {
    if (typed.length > 0 || Object.values<unknown>(settings).some((value) => value !== undefined))
      throw new UserError('REFIT ALL fits each one with its own settings: change them one fit at a time');
    return refitAll(context, subject, keep);
  }
  const { box, list } = listInBox(context);
  const record = which === undefined ? (chosenIn(box) ?? numberedFit(box, list, which)) : numberedFit(box, list, which);
  const reason = isCurrent(record, subject.spectrum) ? undefined : whyNotRefitted(record, subject.spectrum);
  if (reason)
    throw new UserError(
      `This fit's channels may no longer hold its lines, as ${reason}: delete it with DROPFIT, and make a new one with FIT`,
    );
  const [old, where] = [optionsToRefit(record), regionsOf(subject, box, record, typed)];
  const marked = changedPeaks(box, record, where);
  const hasNewPeaks = settings.peaks !== undefined || marked !== undefined;
  if (hasNewPeaks && hasOwnSettings(old))
    throw new UserError(
      'This fit has settings for single peaks, which would not suit other peaks: make a new fit with FIT',
    );
  const places = marked ?? old.peaks?.map((peak) => (typeof peak === 'number' ? peak : peak.at));
  const given = optionsFor(subject, where, settings, await widthCalibration(context, settings.widths), places);
  const outcome = await fitAndShow(context, subject, merged(old, given, settings, hasNewPeaks), {
    typed: [],
    inBox: true,
    keep,
    replaces: record,
    isPicked: true,
  });
  bringIntoView(box, where.regions);
  return outcome;
}
