import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { complete } from '../../../src/commands/core/complete.js';
import { speText, spiked } from '../../spectra/spectra.js';
import { scratch } from '../../support/scratch.js';
import { login } from './session.js';

async function start() {
  const user = login(scratch({ 'eu.Spe': speText([4, 9, 16, 25], [1, 0.5]), 'bad.spec1': '\n' }));
  await user.run('COPY eu.Spe ge', 'CREATE SPECTRUM m 3x2');
  return user;
}

test.each([
  [['TITLE ge Clover a=1', 'TITLE g*'], 'ge.spec1     Clover a=1'],
  [['COMMENT ge one', 'COMMENT ge two', 'UNCOMMENT ge 1', 'COMMENT ge'], /Comment 1 +two$/],
  [['COUNTS ge 1-2'], /1 +9 +3\n +2 +16 +4$/],
  [['COUNTS m 2,0 7,9', 'COUNTS m 2-3,0'], /2 +0 +7 .*\n +0 +1 +9 +3$/],
  [['COUNTS ge 0-1 -5', 'ERRORS ge 1'], /1 +-5 +3$/],
  [['ERRORS ge 2 0.5', 'ERRORS ge 2-3'], /16 +0.5\n.*25 +5$/],
  [['ERRORS ge NONE', 'INFO ge'], '4 to 25, with no errors'],
  [['PARTITION ge top 2-3', 'INFO ge[top]'], /from 0 to 1\n Counts +41[^]*keV = 2 \+ 0.5 ch/],
  [['PARTITION ge a 0-1', 'PARTITION ge b 2-3', 'COPY ge[b] ge[a]', 'COUNTS ge 0'], /0 +16 +4$/],
  [['CALIBRATION m 0,2 axis=y unit=ns errors=0.1,0.01', 'CALIBRATION m'], /x +none\n y +ns = 2 ch\n +\+- 0.1, 0.01/],
  [['EFFCURVE ge 100:0.1,900:0.02', 'CREATE SPECTRUM d/b', 'COPYEFF ge d', 'EFFCURVE d/b'], '100:0.1, 900:0.02'],
  [['CREATE SPECTRUM d/e/b', 'COPY m d/', 'COPYCAL eu.Spe d channels=SAME'], 'Changed the calibration of d/e/b.spec1'],
  [['LIVETIME ge 50 200', 'INFO ge'], '75.0% dead'],
  [['CREATE SCALER s', 'CONTENTS s 4294967296', 'INFO s'], /Value +4294967296/],
  [['CREATE GRAPH g', 'CONTENTS g x=1,2 y=3,4 dy=0.1:0.2,0.5', 'CONTENTS g'], /3 -0.1 \+0.2\n.*4 \+-0.5/],
  [['CREATE MAP p', 'CONTENTS p x=1,2 y=3,4 z=5,-6 dz=1', 'INFO p'], /z +-6 to 5, with errors/],
  [['CREATE NOTE n', 'CONTENTS n "a b" c', 'CONTENTS n'], ' a b\n c'],
  [['CREATE WINDOW1D w', 'CONTENTS w 5-9 bg:1-3', 'CONTENTS w'], /Gate +5-9\n Background +1-3/],
  [['CREATE WINDOW2D w', 'CONTENTS w 0:0,5:0,5:8', 'INFO w'], /1 polygon\n x +0 to 5\n y +0 to 8/],
  [['LIST'], /bad.spec1 .* ! not an egam item\n eu.Spe +file\n ge.spec1 +1-D spectrum +4\n m.spec2 .* 3 x 2/],
  [['COPY ge', 'COPY ge'], 'to ge2.spec1'],
  [['NAMING PADDED', 'CREATE NOTE'], 'note01.note'],
  [['MKDIR a/b', 'CD a/b', 'COPY ../../ge .', 'CD ../..', 'LIST **/ge'], 'a/b/ge.spec1'],
  [['RENAME eu old', 'INFO old'], /old.Spe\n Format +ORTEC/],
])('%j', async (lines, expected) => {
  const { run, text } = await start();
  for (const line of lines.slice(0, -1)) await run(line);
  expect(await text(lines.at(-1))).toMatch(expected);
});

test.each([
  [['CREATE NOTE ge', 'INFO ge'], 'ge could be ge.spec1 or ge.note'],
  [['MKDIR m', 'DELETE m'], 'm could be m/ or m.spec2'],
  [['TITLE eu.Spe x'], 'COPY eu.Spe eu'],
  [['INFO eu#2'], 'eu.Spe has no #2'],
  [['OPEN ge', 'OVERLAP m'], 'm.spec2 is a 2-D spectrum, and this needs a 1-D spectrum'],
  [['COPY ge x.spec2'], 'this is a 1-D spectrum'],
  [['COPY ge x.Chn'], 'use CONVERT'],
  [['COPY ge ge'], 'are the same'],
  [['COPY {ge,m} x'], 'write x/'],
  [['MKDIR d', 'COPY d d/e'], 'inside itself'],
  [['DELETE .'], 'must stay'],
  [['DELETE .egam-undo'], 'kept for UNDO'],
  [['DELETE x*'], 'Nothing matches'],
  [['CREATE SPECTRUM x 99999x99999'], 'over the limit'],
  [['CREATE NOTE a[b'], 'cannot hold'],
  [['COUNTS ge 4'], 'x runs from 0 to 3'],
  [['COUNTS ge 0-99999999999 1'], 'does not fit'],
  [['COUNTS ge 0 -1', 'ERRORS ge COUNTING'], 'negative counts cannot'],
  [['PARTITION ge a 2-4'], 'does not lie within'],
  [['PARTITION ge a 2-3', 'CALIBRATION ge[a] 0,3'], 'leave out [a]'],
  [['CREATE GRAPH g', 'CONTENTS g x=1,2 y=1'], 'differ in length'],
  [['NAMING ASK', 'COPY ge'], 'Give a name'],
  [['COPY ge live/'], 'need a running engine'],
])('%j is refused', async (lines, complaint) => {
  await expect((await start()).run(...lines)).rejects.toThrow(complaint);
});

test('a calibration in MeV serves a box and INFO in keV', async () => {
  const { run } = await start();
  expect((await run('CALIBRATION ge 0,0.002 unit=MeV', 'INFO ge')).spectra[0].calibration).toEqual([0, 2]);
  expect((await run('OPEN ge', 'MARKER 4keV')).marker).toEqual({ channel: 2, x: 2, energy: 4, counts: 16 });
});

test('Tab offers only what suits', async () => {
  const { run, context } = await start();
  await run('OPEN ge');
  expect(complete('OVERLAP ', context).hint).toBe('bad.spec1 eu.Spe ge.spec1');
});

test('a large foreign file is parsed on another thread', async () => {
  const { run, context } = login(scratch({ 'big.Spe': speText(spiked(200_000, 3)) }));
  const said = [];
  context.progress = (text) => said.push(text);
  expect((await run('INFO big')).spectra[0].total).toBe(600_000);
  expect(said).toEqual(['Reading big.Spe']);
});

test.each(['COPY', 'CONVERT'])('%s makes a note of a text file, which comes back as the same text', async (command) => {
  const texts = ['1 2\n3 4\n', 'µ\u00a0= 5\r\n\tend  \r\n\r\n', 'no line end \x1b[31m', ''];
  const directory = scratch(Object.fromEntries(texts.map((text, index) => [`t${index}.txt`, text])));
  const { run } = login(directory);
  for (const [index, text] of texts.entries()) {
    await run(`${command} t${index}.txt n${index}.note`, `CONVERT n${index} back${index}.txt`);
    expect((await run(`CONTENTS n${index}`)).text).toBe(text);
    expect(readFileSync(join(directory, `back${index}.txt`), 'utf8')).toBe(text);
  }
});

test.each([
  ['COPY latin.txt a.note', 'latin.txt, line 2: a character is not UTF-8'],
  ['COPY binary.dat a.note', 'not text'],
  ['CONVERT n a.pdf', 'cannot end in .pdf'],
  ['CONVERT s a.txt format=TEXT', 'Only a note'],
])('refuses %s', async (line, cause) => {
  const { run } = login(
    scratch({ 'latin.txt': Buffer.from('a\n5 µs', 'latin1'), 'binary.dat': Buffer.from([1, 0, 2]) }),
  );
  await expect(run('CREATE NOTE n', 'CREATE SCALER s', line)).rejects.toThrow(cause);
});
