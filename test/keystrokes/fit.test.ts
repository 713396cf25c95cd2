import { describe, expect, it } from 'vitest';
import { keys, openConsole } from '../support/console.js';
import { directoryOf } from '../support/matrix.js';
import { synthetic } from '../support/synthetic.js';

describe.each(['xterm', 'vt100'])('fitting on a %s', (term) => {
  async function open() {
    const lines = [
      { position: 490, area: 9000 },
      { position: 502, area: 2000 },
    ];
    const spectrum = synthetic({ channels: 1024, lines, fwhmAt: () => 6, continuum: () => 30 });
    const driver = await openConsole({ term, site: 'none', directory: await directoryOf({ 'ge.spec1': spectrum }) });
    await driver.command('OPEN ge');
    const press = async (names: string) => {
      for (const key of names.split(' '))
        await (/^\d\d+$/.test(key) ? driver.command(`MARKER ${key}`) : driver.press(key));
    };
    return { driver, press, sees: (text) => expect.poll(() => driver.emulated.text()).toMatch(text) };
  }

  it('takes several regions and a few mistakes, each undone with one key', async () => {
    const { driver, press, sees } = await open();
    await press('f');
    await sees('Mark a region with [ and ]');
    await driver.command('EXPAND 440-560');
    await press('450 [ 470 ] ~ 475 [ 515 ]');
    await press('510 [ 540 ] ~ f');
    await sees('The regions 475-515 and 510-540 overlap');
    await press('u u 520 [ 540 ] ~ 490 p f');
    await sees('Poor fit');
    await press('u 512 p u 502 p f');
    await sees(/1 +(489\.9|490\.0)\d\(\d+\)[^]*2 +50[12]\.\d+\(\d+\)[^]*Gaussian on a separate linear background/);
    const good = driver.emulated.text('DISPLAY');
    await press('p f');
    await sees('Poor fit');
    await press('u u');
    expect(driver.emulated.text('DISPLAY')).toBe(good);
    await press('z u');
    expect(driver.emulated.text('DISPLAY')).toBe(good);
    await driver.command('SAVEFIT kept');
    await sees('Saved kept.spec1');
  });

  it('finds the peaks in view, follows its options, and integrates', async () => {
    const { driver, press, sees } = await open();
    await driver.command('EXPAND 460-540');
    await press('f');
    await sees(/2 +50[12]\.[^]*Gaussian on a linear/);
    await driver.command('FITOPTIONS shape=skew');
    await sees('Gaussian + low tail + step');
    await press('u');
    await sees(/\d {3}Gaussian on a linear/);
    await press('i');
    await sees(/gross +background +area/);
    await press('F');
    await sees(/Shape.*auto/);
  });
});

it('leaves a fit on a growing spectrum, and says that it is of earlier counts', () =>
  keys(
    `login crew
    advance 5s
    command OPEN live/sum
    command FIT 1320-1345keV shape=gauss
    advance 4s
    expect "This fit is of earlier counts"
    expect /1 +1332\\./
    command KEEPFITS
    expect "live/sum is live"`,
    { site: 'demo' },
  ));
