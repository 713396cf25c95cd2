// Calibration from the spectrum of a known source, with no idea of the gain.
// docs/maintainers/methods.md gives the method.
import { UserError } from '../../common/errors.js';
import { counted, listed } from '../../common/words.js';
import type { Nuclide } from '../../nuclides/lines.js';
import type { Spectrum } from '../../spectra/items.js';
import type { Peak } from '../identification/energy-peaks.js';
import { broadPeaksOf, mayBeBroad } from './broad-peaks.js';
import { matchesOf, placedLines } from './matching.js';
import { type Unseen, unseenOf } from './not-seen.js';
import { PeakList } from './peak-list.js';
import { fitOfMatches, type MatchedFit } from './source-fit.js';
import { isGammaRay, type Sources, sourcesOf } from './source-lines.js';
import { believedReading, FirmRefusal } from './verdict.js';

export interface SourceFit extends MatchedFit {
  notSeen: Unseen;
}

/** A weaker line, such as the 284 keV of Cs-137, is too seldom seen to make a source one of two lines. */
const USABLE_LINE = 0.01;

/** Each source brings its progeny. Throws a UserError, with the reason, unless one reading of the peaks is convincing. */
export function calibrateFromSource(
  spectrum: Spectrum,
  found: readonly Peak[],
  sources: readonly Nuclide[],
  order?: number,
): SourceFit {
  return calibrateFromLines(spectrum, found, sourcesOf(sources), order);
}

export function calibrateFromLines(
  spectrum: Spectrum,
  found: readonly Peak[],
  sources: Sources,
  order?: number,
): SourceFit {
  const names = listed(sources.names, 'and');
  const usable = sources.families.flatMap(({ lines }) =>
    lines.filter((line) => isGammaRay(line) && line.weight >= USABLE_LINE),
  );
  if (usable.length < 2) {
    throw new UserError(
      `A calibration needs two lines, which ${names} cannot give: add another nuclide or "natural" to source=, or give points=`,
    );
  }
  const peaks = new PeakList(spectrum, found);
  const first = attempt(() => fitTo(spectrum, peaks, sources, order));
  if (!(first instanceof UserError)) return first;
  if (first instanceof FirmRefusal || !mayBeBroad(peaks)) throw first;
  const second = attempt(() => fitTo(spectrum, new PeakList(spectrum, broadPeaksOf(spectrum)), sources, order));
  if (!(second instanceof UserError)) return second;
  throw second instanceof FirmRefusal ? second : first;
}

function attempt(work: () => SourceFit): SourceFit | UserError {
  try {
    return work();
  } catch (error) {
    if (error instanceof UserError) return error;
    throw error;
  }
}

function fitTo(spectrum: Spectrum, peaks: PeakList, sources: Sources, order: number | undefined): SourceFit {
  if (peaks.ranked.length < 2) {
    throw new UserError(
      `It has ${counted(peaks.ranked.length, 'peak')}, too few to match with ${listed(sources.names, 'and')}`,
    );
  }
  const reading = believedReading(sources, peaks);
  const lines = placedLines(reading);
  const matches = matchesOf(reading, lines, peaks);
  return {
    ...fitOfMatches(spectrum, matches, lines, peaks, order),
    notSeen: unseenOf(sources, reading, matches, peaks),
  };
}
