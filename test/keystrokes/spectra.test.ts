import { expect, it } from 'vitest';
import { keys, openConsole } from '../support/console.js';
import { describeWithShared, sharedFile } from '../support/shared.js';

describeWithShared('a real spectrum and a real run', () => {
  const OPEN = `OPEN "${sharedFile('spectra/ortec-spe/eu_calib_7cm.Spe')}"`;

  it.each(['xterm', 'vt100'])('zoom, pan and change scale on a %s', (term) =>
    keys(
      `command ${OPEN}
       expect /eu_calib_7cm +linear +0-2999 keV/
       press +
       expect /750-2249 keV/
       press <
       expect not /750-2249 keV/
       press l Home
       expect /log +0-2999 keV/`,
      { term, site: 'none' },
    ),
  );

  it.each([
    ['xterm', true],
    ['vt100', false],
  ])('on a %s, braille is %s', async (term, braille) => {
    const driver = await openConsole({ term, site: 'none' });
    await driver.command(OPEN);
    expect(/[\u2801-\u28ff]/.test(driver.emulated.text())).toBe(braille);
  });

  it('SORT shows its counts', () =>
    keys(`login \n press F3 \n command sort "${sharedFile('ebye/R40_0')}" \n expect /3,?704 events/`));
});
