import { describe, expect, it } from 'vitest';
import { sampleDirectory, spectrum } from '../commands/spectra/samples.js';
import { keys, openConsole } from '../support/console.js';

describe.each(['xterm', 'vt100'])('boxes on a %s', (term) => {
  const play = async (script: string) => keys(script, { term, site: 'none', directory: await sampleDirectory() });
  const open = async (line: string) => {
    const driver = await openConsole({ term, site: 'none', directory: await sampleDirectory() });
    await driver.command(line);
    return { driver, shown: () => driver.emulated.text('DISPLAY') };
  };

  it('zoom, pan, expand, reset and go round the ring', () =>
    play(`command OPEN raw
          press +
          expect /ch 256-767/
          press >
          expect /ch 384-895/
          press $ < < -
          expect /ch 0-1023/
          press \\
          expect /ch 128-639/
          press %
          expect /ch 384-895/
          press u
          expect /ch 128-639/
          command FACTOR zoom=4 pan=0.5
          press 0 + >
          expect /ch 512-767/
          command EXPAND 690-710
          expect /ch 690-710/`));

  it('change the range of counts and the scales', () =>
    play(`command OPEN raw
          command AXES OFF
          command EXPAND y=0-400
          expect /ch 0-1023 +y 0-400/
          press *
          expect /y 0-200/
          press / Down
          expect /y 0-800/
          press Up ^
          expect /y 100-500/
          press v
          command ZOOM IN Y
          expect /y 100-300/
          command AXES ON
          press l
          expect /raw +log/
          expect /100[┤|]/
          command SCALE LOG axis=x
          expect /log-log/
          expect / 1 +.*10 +.*100 /`));

  it('step the marker by column and by channel, and jump to an energy', async () => {
    const { driver, shown } = await open('OPEN ge');
    const pointer = () => /[└+][^\n]*/.exec(shown())[0].search(/[▲^]/);
    await driver.command('MARKER 500keV');
    expect(shown()).toMatch('ch 1000  500.0 keV  900 counts');
    const start = pointer();
    for (const step of [1, 2, 3]) {
      await driver.press('Right');
      expect(pointer()).toBe(start + step);
    }
    await driver.press('Left', 'Left', 'Left', '.', '.', ',');
    expect(shown()).toMatch('ch 1001  500.5 keV  10 counts');
    await driver.press('u');
    expect(shown()).toMatch('ch 1002');
    await driver.command('MARKER OFF');
    await driver.command('AXES CHANNELS');
    expect(shown()).toMatch(/ch 0-4095[^]* 3000 /);
  });

  it('tag places, and expand between a tag and the marker', () =>
    play(`command OPEN ge
          command MARKER 3000
          press ;
          command MARKER 3600
          expect /1500\\.0 /
          press x
          expect /1500-1800 keV/
          press 0
          command TAG MOVE 3000 2400
          expect /1200\\.0 /
          press :
          expect not /1200\\.0 /
          command TAG PEAK 3000 label=line
          expect /[─-]P[─-]/
          press z
          expect not /[─-]P[─-]/`));

  it('make, edit and undo gates', () =>
    play(`command OPEN raw
          command EXPAND 100-159
          command MARKER 110
          press [ Right Right Right Right
          expect /gate 110-114/
          press ] Right Right
          expect /\\[[=═]{3,5}\\]/
          press g
          expect /gate 110-116/
          press Right g u
          expect /\\[[=═]{3,5}\\]/
          press j Left Left
          expect /gate 108-112/
          press j ~
          expect /\\(~{3,5}\\)/
          press k
          expect not /\\(~/
          press u x
          expect /ch 108-112/`));

  it('overlap, choose, restyle, drop and replace datasets', async () => {
    const { driver, shown } = await open('OPEN ge');
    await driver.command('OVERLAP wide');
    expect(shown()).toMatch(/-1 to 4095 keV/);
    const [, first, second] = /by energy: >(..) a ge +(..) b wide/.exec(shown());
    expect(first).not.toBe(second);
    await driver.press("'");
    expect(shown()).toMatch(/1 wide[^]*>.. b wide/);
    await driver.command('OVERLAP raw');
    expect(shown()).toMatch('by channel');
    for (const line of ['DROP', 'DROP a']) await driver.command(line);
    expect(shown()).not.toMatch(' by ');
    await driver.command('NEWDATA curve');
    const looks = new Set();
    for (let style = 0; style < 5; style++) {
      looks.add(shown());
      await driver.press('y');
    }
    expect([looks.size, looks.has(shown())]).toEqual([5, true]);
    await driver.command('ABOUT');
    expect(shown()).toMatch(/graph/i);
  });

  it('choose, match, maximise, move, resize, stack, save and close boxes', () =>
    play(`command OPEN ge wide
          expect />1 ge/
          press 2
          command EXPAND 400-600keV
          press l @
          expect /1 ge +log +(399|400)-60[01] keV/
          press !
          expect />2.2 wide/
          expect not /1 ge/
          press ! (
          command MOVE RIGHT
          expect />2 ge/
          command ARRANGE TILE across=2
          expect /\\n 1 wide.{33}>2 ge/
          command RESIZE WIDER
          expect /\\n 1 wide.{25}>2 ge/
          command RESIZE -50,0 ALL
          command MOVE 50,0 ALL
          expect /\\n {41}1 wide/
          command ARRANGE STACK
          expect /\\n[┌+] 1 wide.*\\n[│|].[┌+]>2 ge/
          press )
          expect not /2 ge/
          command SAVELAYOUT two
          command CLOSE ALL
          expect /No spectrum is open/
          command OPENLAYOUT two
          expect /[┌+]>1 wide/
          command CLOSE
          expect /[┌+] 1 ge/`));

  it('show twelve at once, and a panel of options', () =>
    play(`command OPEN ${'raw '.repeat(12)}
          expect />1 raw[^]* 12 raw/
          press #
          expect /Log counts/`));

  it('refresh live spectra on the global timer, on their own, and on demand', async () => {
    const driver = await openConsole({ term });
    const live = spectrum(64, { 5: 100 });
    driver.engine.live.set('rate', live);
    for (const line of ['OPEN live/rate live/rate', 'MARKER 5 ALL', 'REFRESH every=NEVER box=2'])
      await driver.command(line);
    const counts = () => [...driver.emulated.text().matchAll(/ch 5:? +(\d+)/g)].map(([, count]) => Number(count));
    live.counts[5] = 200;
    await driver.press('1');
    expect(counts()).toEqual([100, 100]);
    await driver.advance(3000);
    expect(counts()).toEqual([200, 100]);
    await driver.press('&');
    expect(counts()).toEqual([200, 200]);
    for (const line of ['REFRESH ALL every=60', 'REFRESH every=5 box=2']) await driver.command(line);
    live.counts[5] = 300;
    await driver.advance(6000);
    expect(counts()).toEqual([200, 300]);
    driver.engine.live.swap('rate.spec1', undefined);
    await driver.advance(6000);
    expect(driver.emulated.text()).toMatch('2 live/rate STALE');
  });
});

it('follows the mouse', async () => {
  const driver = await openConsole({ term: 'xterm', site: 'none', directory: await sampleDirectory() });
  const shown = () => driver.emulated.text('DISPLAY');
  await driver.command('OPEN raw');
  // 73 columns from the seventh share 1024 channels.
  const spike = 6 + Math.floor((700.5 * 73) / 1024);
  await driver.click({ x: spike, y: 6 });
  expect(shown()).toMatch('ch 700  300 counts');
  const y = driver.emulated.lines().findIndex((line) => line.includes('└'));
  await driver.drag({ x: 10, y }, { x: 20, y });
  await driver.drag({ x: 20, y }, { x: 25, y });
  await driver.press('Right');
  expect(driver.emulated.lines()[y].slice(10, 26)).toBe(`[${'═'.repeat(14)}]`);
  await driver.drag({ x: 6, y: 6 }, { x: spike, y: 6 });
  expect(shown()).toMatch('ch 0-700');
});
