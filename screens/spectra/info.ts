import type { SpectraResults, SpectrumSummary } from '../../src/commands/spectra/results.js';
import { printable } from '../../src/common/words.js';
import { type Calibration, energyAt } from '../../src/spectra/calibration.js';
import { hanging, type Line, styled, type View } from '../text/line.js';
import { styles } from '../text/style.js';
import { withoutNoise } from './round-numbers.js';

const NAME_COLUMNS = 14;

export const drawInfo: View<SpectraResults['info']> = ({ file, format, spectra }, { width }) => {
  const drawFact = ([name, text]: [string, string | null]): Line[] =>
    text === null ? [] : hanging([` ${name}`.padEnd(NAME_COLUMNS)], text, width);
  return [
    [' ', styled(printable(file), styles.strong)],
    ...drawFact(['Format', format]),
    ...spectra.flatMap((spectrum) => [[], ...Object.entries(factsOf(spectrum)).flatMap(drawFact)]),
  ];
};

function factsOf(spectrum: SpectrumSummary): Record<string, string | null> {
  const { dims, first_channel: first, total, live_time: liveS, real_time: realS, calibration } = spectrum;
  const last = first + (dims[0] ?? 0) - 1;
  const rate = liveS ? `, ${Number((total / liveS).toPrecision(4))} per live second` : '';
  const dead = liveS && realS && liveS <= realS ? `, ${(100 * (1 - liveS / realS)).toFixed(1)}% dead` : '';
  return {
    Title: spectrum.title,
    Measured: spectrum.measured,
    Channels: `${dims.join(' x ')}, from ${first} to ${last}`,
    Counts: `${withoutNoise(total)}${rate}`,
    'Live time': liveS === null ? 'unknown' : `${liveS} s`,
    'Real time': realS === null ? 'unknown' : `${realS} s${dead}`,
    Calibration: calibration ? `keV = ${polynomialOf(calibration)}` : 'none',
    Energies:
      calibration && [first, last].map((channel) => `${energyAt(calibration, channel).toFixed(1)} keV`).join(' to '),
  };
}

function polynomialOf(calibration: Calibration): string {
  const terms = calibration.flatMap((coefficient, power) => {
    const factor = ['', ' ch'][power] ?? ` ch^${power}`;
    return coefficient === 0 ? [] : [`${withoutNoise(coefficient)}${factor}`];
  });
  return terms.join(' + ').replaceAll('+ -', '- ');
}
