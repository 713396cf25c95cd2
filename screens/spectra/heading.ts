import type { Box, Reading } from '../../src/commands/spectra/box.js';
import { counted } from '../../src/common/words.js';
import { energyAt } from '../../src/spectra/calibration.js';
import { clip, type Line, spread, styled, widthOf } from '../text/line.js';
import { styles } from '../text/style.js';
import { withoutNoise } from './round-numbers.js';

const GAP = '   ';
/** The number and the start of the name outrank everything else. */
const LEAST_NAME_COLUMNS = 12;

/** `>` and reverse video pick out the current box when there is a choice. */
export function drawHeading(box: Box, number: number, chosen: boolean, width: number): Line {
  const name = [chosen ? '>' : ' ', styled(`${number} ${box.name}`, chosen ? styles.selected : styles.strong)];
  const roomBeside = (columns: number) => (details: Line) => columns + 2 + widthOf(details) <= width;
  const forms = detailsOf(box);
  const details = forms.find(roomBeside(widthOf(name))) ?? forms.findLast(roomBeside(LEAST_NAME_COLUMNS));
  if (!details) return clip(name, width);
  const { title } = box.spectrum;
  const roomForTitle = width - widthOf(name) - widthOf(details) > LEAST_NAME_COLUMNS;
  return spread(title && roomForTitle ? [...name, GAP, title] : name, [' ', ...details], width);
}

/** The fullest form comes first. */
function detailsOf(box: Box): Line[] {
  const { scale, reading } = box;
  const range = rangeOf(box);
  if (!reading) return [[scale, GAP, range], [scale === 'log' ? scale : range]];
  const full = styled(readoutOf(reading), styles.warning);
  const place = reading.energyKev === null ? `ch ${reading.channel}` : `${reading.energyKev.toFixed(1)} keV`;
  const brief = styled(`${place}: ${withoutNoise(reading.counts)}`, styles.warning);
  return [[full, GAP, scale, GAP, range], [full, GAP, scale], [full], [brief]];
}

function readoutOf({ channel, energyKev, counts }: Reading): string {
  const energy = energyKev === null ? [] : [`${energyKev.toFixed(1)} keV`];
  return [`ch ${channel}`, ...energy, counted(withoutNoise(counts), 'count')].join('  ');
}

function rangeOf({ shown, calibration }: Box): string {
  if (!calibration) return `ch ${shown.first}-${shown.last}`;
  const [low, high] = [energyAt(calibration, shown.first), energyAt(calibration, shown.last)];
  const decimals = high - low < 10 ? 1 : 0;
  // Going through a number drops the sign of a negative zero.
  const spelt = (kev: number): string => Number(kev.toFixed(decimals)).toFixed(decimals);
  return `${spelt(low)}${spelt(low).startsWith('-') ? ' to ' : '-'}${spelt(high)} keV`;
}
