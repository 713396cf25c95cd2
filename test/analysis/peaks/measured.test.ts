import { expect, it } from 'vitest';
import { energyAt } from '../../../src/spectra/calibration.js';
import { findPeaks } from '../../../src/analysis/peaks/index.js';
import { readForeign } from '../../../src/spectra/read.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';

/** Gives the sure peaks near an energy, by the file's own calibration. */
async function searched(folder: string, file: string) {
  const [spectrum] = (await readForeign(sharedFile('spectra', folder, file), file, (path) => path)).items;
  const peaks = findPeaks(spectrum).peaks.filter(({ doubtful }) => !doubtful);
  return (kev, within) =>
    peaks.filter(({ centroid }) => Math.abs(energyAt(spectrum.axes[0].calibration, centroid[0]) - kev) < within);
}

describeWithShared('measured spectra', () => {
  it('Eu-152 gives its strong low lines unsplit, and its weak high ones', async () => {
    const near = await searched('ortec-spe', 'eu_calib_7cm.Spe');
    // The source holds some Eu-154, whose line at 123.07 keV is real.
    expect(near(121.78, 1)).toHaveLength(1);
    expect(near(123.07, 0.4)).toHaveLength(1);
    for (const kev of [244.7, 344.28, 778.9, 964.06, 1408.01]) expect(near(kev + 0.6, 2.5)).toHaveLength(1);
    for (const kev of [1212.95, 1249.94, 1299.14, 1457.64]) expect(near(kev + 0.8, 1)).toHaveLength(1);
  });

  it('lines of millions of counts with an irregular shape gain no close neighbours, and keep their real ones', async () => {
    const near = await searched('n42', 'Daphne_Eu152.n42');
    for (const kev of [121.78, 778.9, 964.06]) expect(near(kev, 3)).toHaveLength(1);
    for (const kev of [1085.84, 1089.74]) expect(near(kev, 1)).toHaveLength(1);
  });

  it('Co-60 gives two lines, their sum, and 511 keV as one broad peak', async () => {
    const near = await searched('canberra-cnf', 'Daphne_Co60.cnf');
    for (const kev of [1173.23, 1332.49, 2505.69]) expect(near(kev, 10)).toMatchObject([{ broad: false }]);
    expect(near(511, 10)).toMatchObject([{ broad: true }]);
    // The Compton edges.
    for (const kev of [963.4, 1118.1]) expect(near(kev, 20)).toEqual([]);
  });

  it('LaBr gives the natural lines', async () => {
    const near = await searched('canberra-cnf', 'LaBr.CNF');
    for (const kev of [242, 352, 609, 1120, 1461, 1764, 2614]) expect(near(kev * 1.015, kev / 40)).toHaveLength(1);
  });

  it('a pocket scintillator gives Am-241', async () => {
    expect((await searched('n42', 'radiacode_am241.n42'))(59.54, 15)).toHaveLength(1);
  });
});
