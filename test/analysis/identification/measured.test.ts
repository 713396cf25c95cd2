import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { openDatabase } from '../../../src/index.js';
import { egam } from '../../support/egam.js';
import { directoryOf } from '../../support/matrix.js';
import { describeWithShared, sharedFile } from '../../support/shared.js';
import { identified } from './mixtures.js';

const NATURAL = /^(K-40|Pb-21[024]|Bi-21[24]|Tl-208|Ac-228|Ra-22[46]|Th-2(28|34)|Pa-234m|U-235)$/;
const made = (nuclides) => nuclides.filter((name) => !NATURAL.test(name)).sort();

describeWithShared('IDENTIFY', () => {
  const read = (folder, name) => openDatabase(sharedFile(...folder)).readSpectrum(name);
  const caseOf = async (name) => identified(await read(['cases', 'analysis'], name));

  /** The scale is through the 122 and 1332 keV lines. */
  async function intercomparison(name) {
    const spectrum = await read(['spectra', 'iaea-2002'], `${name}.spe`);
    const calibration = { form: 'polynomial', coefficients: [10.46, 0.6288], covariance: null, unit: 'keV' };
    return identified({ ...spectrum, axes: [{ ...spectrum.axes[0], calibration }] });
  }

  function certified(name) {
    const rows = readFileSync(sharedFile('spectra', 'iaea-2002', `${name}.csv`), 'utf8')
      .trim()
      .split('\n');
    return [...new Set(rows.slice(1).map((row) => row.split(',')[0]))].sort();
  }

  it.each(['rock-labr.csv', 'rock-nai.csv'])('finds only K-40 and the natural chains in %s', async (name) => {
    const { nuclides } = await caseOf(name);
    expect(made(nuclides)).toEqual([]);
    expect(nuclides).toEqual(expect.arrayContaining(['K-40', 'Pb-214', 'Bi-214', 'Tl-208']));
  });

  it('names Ac-228, K-40 and Ra-226 in a rock, and neither Ga-67 nor a shield', async () => {
    const { nuclides, shielded } = await caseOf('rock-ge.csv');
    expect([made(nuclides), shielded]).toEqual([[], []]);
    expect(nuclides).toEqual(expect.arrayContaining(['K-40', 'Ac-228', 'Ra-226', 'Th-234']));
  });

  it('finds no radium with radon', async () => {
    expect((await caseOf('radon-only.csv')).nuclides.sort()).toEqual(['Bi-214', 'Pb-214']);
  });

  it('says that Eu-152 is behind 2 cm of lead, on the screen and to scripts', async () => {
    const cwd = await directoryOf({});
    copyFileSync(sharedFile('cases', 'analysis', 'eu152-behind-lead.csv'), join(cwd, 'eu.csv'));
    const { result } = JSON.parse((await egam(['exec', '--json', 'IDENTIFY eu.csv'], { cwd })).stdout);
    expect(result).toMatchObject({ nuclides: ['Eu-152'], unexplained: [], shielded: [{ cm: expect.closeTo(2, 0) }] });
    expect((await egam(['exec', 'IDENTIFY eu.csv'], { cwd })).stdout).toContain('Eu-152 is shielded');
  });

  it("confirms the certificate's nuclides among the sum peaks of the IAEA's test mixture", async () => {
    const { nuclides, identities, peaks } = await intercomparison('PITBIG60');
    expect(made(nuclides)).toEqual(certified('PITBIG'));
    const kindAt = (kev) => identities[peaks.findIndex(({ energyKev }) => Math.abs(energyKev[0] - kev) < 1)].cause.kind;
    expect([437, 1123.2, 1785.5, 2505.7].map(kindAt)).toEqual(['sum', 'sum', 'sum', 'sum']);
  });

  it("confirms the eleven nuclides of the IAEA's calibration mixture, and its trace of Co-60", async () => {
    expect(made((await intercomparison('picbig')).nuclides)).toEqual([...certified('picbig'), 'Co-60'].sort());
  });

  it("confirms the living members of the IAEA's old point source", async () => {
    const { nuclides } = await intercomparison('QCDBIG0');
    const living = (names) => names.filter((name) => name !== 'Hg-203');
    expect(living(made(nuclides))).toEqual(living(certified('QCD')));
  });
});
