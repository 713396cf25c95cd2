import { inKev, polynomial } from '../calibration.js';
import type { Calibration } from '../items.js';
import { straightLine } from './fit.js';
import { damageAt, type Excerpt, foreignSpectrum, MAX_ANALYSER_CHANNELS, type TextFormat } from './format.js';
import { linesOf, localNumberIn, numberIn, NumberList, quoted, secondsIn } from './words.js';

const MARKER = /^<<(.*)>>$/;
const MAX_SETTINGS = 1000;

export const amptekMca: TextFormat = {
  name: 'Amptek .mca',
  recognises: (text) => /^[ \t]*<<(PMCA SPECTRUM|DATA)>>/im.test(text),
  encodingOf: () => 'windows-1252',
  read(text, file) {
    const settings = new Map<string, Excerpt>();
    const points: Excerpt[] = [];
    const counts = new NumberList();
    let section = '';
    let latest: Excerpt = { file, line: 1, text: '' };
    for (latest of linesOf(text, file)) {
      const marker = MARKER.exec(latest.text)?.[1]?.toUpperCase();
      if (section === 'DATA' && marker === 'END') {
        if (counts.length === 0) throw damageAt(latest, 'there are no counts');
        const seconds = (key: string): number | null => {
          const setting = settings.get(key);
          return setting?.text ? secondsIn(setting) : null;
        };
        const spectrum = foreignSpectrum(counts.toArray(), {
          title: settings.get('DESCRIPTION')?.text,
          measured: settings.get('START_TIME')?.text,
          liveTimeS: seconds('LIVE_TIME'),
          realTimeS: seconds('REAL_TIME'),
          calibrations: [fitPoints(points, settings.get('LABEL')?.text ?? '')],
        });
        return [spectrum];
      }
      if (section === 'DATA') {
        if (counts.length === MAX_ANALYSER_CHANNELS)
          throw damageAt(latest, `over the limit of ${counts.length} channels`);
        counts.push(numberIn(latest, 'a count'));
      } else if (marker !== undefined) section = marker;
      else if (section === 'PMCA SPECTRUM' || section === 'CALIBRATION') {
        const [, key, value = ''] = /^([a-z]\w*)\s+-(.*)$/i.exec(latest.text) ?? [];
        if (key) settings.set(key.toUpperCase(), { ...latest, text: value.trim() });
        else if (section === 'CALIBRATION') points.push(latest);
        if (settings.size + points.length > MAX_SETTINGS) throw damageAt(latest, 'the header has too many lines');
      }
    }
    throw damageAt(latest, `the file ends before ${section === 'DATA' ? '<<END>>' : '<<DATA>>'}: it is cut short`);
  },
};

/** The file keeps the points of a calibration, and leaves the straight line to its reader. */
function fitPoints(points: readonly Excerpt[], label: string): Calibration | null {
  const column = (index: number): number[] =>
    points.map((point) => {
      const words = point.text.split(/\s+/, 3);
      if (words.length !== 2) throw damageAt(point, `${quoted(point)} is not a channel and its energy`);
      return localNumberIn({ ...point, text: words[index] ?? '' }, 'a channel or an energy');
    });
  const line = straightLine(column(0), column(1));
  if (!line) return null;
  const unit = /\b[kM]?eV\b/i.exec(label)?.[0] ?? 'keV';
  return inKev(polynomial(line, unit));
}
