import { expect, it } from 'vitest';
import { keys, openConsole } from '../support/console.js';
import { edit } from '../support/site.js';

const admin = (script) => keys(`login\ncommand ADMIN\n${script}`);

it('ADMIN and NORMAL change the menu', () =>
  keys(`
    login
    command PRESET 1 CLR
    expect "type ADMIN first"
    command ad
    expect "[ADMIN]" in INFO
    expect /SHow NOrmal PReset THreshold .* Help Quit/ in COMMAND
    expect not "FIll" in COMMAND
    command no
    expect "FIll" in COMMAND`));

it('a viewer sees only the admin commands that look', () =>
  keys(`
    login guest
    command ADMIN
    expect " SHow NOrmal COnn IOusg MORe Help Quit" in COMMAND
    command DGEN
    expect "guest may only view"`));

it('PRESET sets four at a time and six in all', () =>
  admin(`
    command SHOW 10
    command PRESET 10 ADD 12:00
    expect /Presets +08:00 12:00 20:00$/
    command PRESET ALL 08:00 16:00
    press y
    expect /Presets +08:00 16:00$/
    command PRESET 10 1:00 2:00 3:00 4:00 5:00
    expect "at most 4 times"
    command PRESET 10 ADD 7:30 2:00 3:00 4:00
    expect /Next fill +07:30/
    command PRESET 10 ADD 5:00
    expect "the limit is 6"
    command PRESET K CLR
    press y
    command SHOW
    expect /K .* none/
    expect "47-50: no fill is scheduled"`));

it('THRESHOLD sets a detector or its manifold, within the valid range', () =>
  admin(`
    command SHOW 12
    command THRESHOLD 12 -150
    command THRESHOLD 12 -130 MANIFOLD
    expect /liquid above -150\\).*\\(-130\\)/
    command THRESHOLD 12 700
    expect "from -999 to 499"`));

it('CONN and IOUSG show the wiring, of an empty position too', () =>
  admin(`
    command CONN 23
    expect /liquid sensor +XVME560 +4000 +22/
    command CONN 55
    expect "(empty)"
    command IOUSG 4000
    expect "22  position 23 sensor"
    command IOUSG 4001
    expect "No card 4001 is in use"`));

it('REMOVE needs an avoided detector, and INSERT brings one back avoided', () =>
  admin(`
    command REMOVE 12
    expect "AVOID first"
    command AVOID 12
    command REMOVE 12
    expect /11 OK +13 OK/
    command INSERT 13
    expect "already occupied"
    command INSERT 12
    expect "12 avoid"
    command UNAVOID 12
    expect /C .*12 OK.* 08:00/`));

it('a disabled switch shows as a warning', () =>
  admin(`
    command SIM KEY
    command SWITCH enableKey=0
    expect "enableKey=0: the manual keys are ignored" in DISPLAY
    expect "WARNING" in STATUS
    command SWITCH enablekey 1
    expect "MAN FILL" in STATUS`));

it('TREND draws the last fill over a usual one', () =>
  keys(`
    site demo
    login
    command SIM ICE 27
    command FILL 27
    advance 12min
    command TREND 27
    expect "Fill time, s (latest 600)"
    expect /line: 12 Jan 07:0\\d, UNDERFULL +dots: usual/
    expect /\\.{5}/ in DISPLAY
    press Ctrl-U
    expect "Trend of position 28"`));

it('DGEN shows errors or changes, and asks before it does anything', async () => {
  const driver = await openConsole();
  const { directory } = driver.engine.site;
  await driver.command('ADMIN');
  await driver.command('TO 7 20');
  edit(directory, 'egam2.src', /$/, 'rubbish\n');
  await driver.command('DGEN');
  expect(driver.emulated.text()).toMatch(/egam2.src:\d+: .*"rubbish".*has 1 error, so nothing was changed/s);
  edit(directory, 'egam2.src', 'rubbish\n', '');
  edit(directory, 'egam2.src', 'BANK_1(0)', 'BANK_2(28)');
  await driver.command('DGEN');
  expect(driver.emulated.text()).toMatch(
    /1: valve 0400\/0 -> 0800\/28.*stay.*7: timeout 600 s -> 1200 s.*Make 3 changes and take 1 out of service/s,
  );
  await driver.type('nSHOW\r');
  expect(driver.emulated.text()).toContain('1 OK      2 OK');
  await driver.type('DGEN\r');
  await driver.type('ySHOW\r');
  expect(driver.emulated.text()).toMatch(
    /1 avoid +2 OK.*ALARM 1: taken out of service by DGEN.*1 avoided, SIMULATED +FILL_ERR/s,
  );
});

it('DGEN waits behind the prompt for a fill, and the screen says what is avoided and when a fill is tomorrow', () =>
  keys(`
    login
    command FILL 7 06:58
    expect "Fill 7 tomorrow at 06:58, and skip 2 fills before it?"
    press y
    command SHOW 7
    expect "06:58 on Tue 13 Jan (manual)"
    command AVOID 8
    command FILL 5
    command ADMIN
    command DGEN
    expect "Make 0 changes after 1 fill?"
    press y
    advance 1m
    expect not "is now in use"
    expect /1 avoided, SIMULATED +FILLING/ in STATUS
    advance 6m
    expect "is now in use"
    command SHOW 5
    expect /Last fill +\\d+ s.* OK/
    expect /1 avoided, SIMULATED +OK/ in STATUS`));
