// The scores of docs/peaks.md, and the IAEA's real spectra in docs/activity.md and docs/identification.md.
import { copyFileSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { findPeaks } from '../../src/analysis/peaks/index.js';
import { login } from '../commands/database/session.js';
import { scratch } from '../support/scratch.js';
import { describeWithShared, sharedFile } from '../support/shared.js';
import * as iaea from '../support/synthetic-iaea.js';
import { reportPulls, seedsTo } from './pulls.js';

const fileOf2002 = (name: string) => sharedFile('spectra', 'iaea-2002', name);

function certified(name: string): Record<string, number> {
  const [, ...rows] = readFileSync(fileOf2002(name), 'utf8').trim().split('\n');
  return Object.fromEntries(rows.map((row) => row.split(',')).map(([nuclide, bq]) => [nuclide, Number(bq)]));
}

describeWithShared("the IAEA's spectra", () => {
  it('scores the peak search on STRAIGHT', () => {
    const { spectrum, lines } = iaea.straight();
    const { peaks } = findPeaks(spectrum);
    const { overall, ...groups } = iaea.score(peaks, lines);
    for (const [name, group] of Object.entries(groups))
      console.log(`${name}: ${group.length} (${iaea.meanSquare(group).toFixed(1)})`);
    const sure = peaks.filter(({ doubtful }) => !doubtful).map(({ centroid }) => iaea.kevOf(centroid[0]));
    const sureButFalse = groups.falsePeaks.filter(({ kev }) => sure.includes(kev));
    console.log(`overall: ${overall.toFixed(2)}; false and not doubtful:`, sureButFalse);
    expect(overall).toBeLessThan(3);
  });

  it('gives the pulls of weak peaks, when the lines of STRAIGHT have new noise', () => {
    const pulls = seedsTo(8).flatMap((seed) => {
      const { spectrum, lines } = iaea.redrawn(seed);
      const weak = findPeaks(spectrum).peaks.filter(({ significance }) => significance < 4);
      return weak.map(({ centroid, fwhm, area }) => {
        const under = lines.filter(({ kev }) => Math.abs(iaea.channelOf(kev) - centroid[0]) < 0.75 * fwhm[0]);
        return under.reduce((left, line) => left - line.area, area[0]) / area[1];
      });
    });
    reportPulls('Peaks under 4 standard deviations', pulls);
  });

  it('gives the activities of PITBIG over those of its certificate, and the nuclides that are confirmed', async () => {
    const directory = scratch();
    for (const name of ['picbig.spe', 'picbig.csv', 'PITBIG.spe', 'PITBIG60.spe'])
      copyFileSync(fileOf2002(name), join(directory, name));
    const { run } = login(directory);
    const truth = certified('PITBIG.csv');
    await run(
      `CALIBRATE picbig.spe source=${Object.keys(certified('picbig.csv'))} out=standard`,
      `CALIBRATE PITBIG.spe source=${Object.keys(truth)} out=sample`,
      `CALIBRATE PITBIG60.spe source=${Object.keys(truth)} out=long`,
    );
    for (const name of ['standard', 'long']) console.log(`${name}: ${(await run(`IDENTIFY ${name}`)).nuclides}`);
    for (const [ofStandard, ofSample] of [
      ['density=1.15 thickness=3.53 matrix=resin', 'density=1.6 matrix=C:40.5,H:2.85,O:35.6,Ca:21'],
      ['', 'density=1.6 thickness=3.53'],
      ['', ''],
      ['summing=OFF', 'summing=OFF'],
    ]) {
      const { nuclides } = await run(
        `EFFICIENCY standard certificate=picbig.csv ${ofStandard}`,
        `ACTIVITY sample efficiency=standard at=2002-11-01T17:00:00Z ${ofSample}`,
      );
      const ratios = Object.entries(truth).map(([name, bq]) => {
        const [value, error] = nuclides.find(({ nuclide }) => nuclide === name).activity_bq;
        expect.soft(Math.abs(value - bq), name).toBeLessThan(4 * error);
        return `${name} ${(value / bq).toFixed(3)} +- ${(error / bq).toFixed(3)}`;
      });
      console.log(`${ofSample || 'no density'}: ${ratios.join(', ')}`);
    }
  });
});
