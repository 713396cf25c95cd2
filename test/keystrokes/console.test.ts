import { describe, expect, it } from 'vitest';
import { keys, openConsole } from '../support/console.js';

describe('the login window', () => {
  it('has the boot messages, and its first and last lines', () =>
    keys(`
      expect /egam \\d.* generated .* OK$/ in INFO
      expect "EUROGAM AUTOFILL starting"
      expect "STARTING selftest .. OK"
      expect /XVME560 adc +4000 OK +4400 OK +4800 OK/
      expect /CPU \\S+ +port keys +config egam2 SIMULATED/ in STATUS
      expect "crew / crew"`));

  it('hides the password, and refuses a wrong one', () =>
    keys(`
      command crew
      type secret
      expect "password:"
      expect not "secret"
      press Enter
      expect "Wrong name or password"
      expect not "crew>"`));

  it('blinks and bleeps for a fault, until ACK, and again for the next', () =>
    keys(`
      login
      command SIM ICE 12
      command FILL 12
      command QUIT
      advance 5min
      expect not bell
      advance 7min
      expect "FILL_ERR" blink in INFO
      expect bell
      login
      expect "C!" blink in STATUS
      expect not "B" blink in STATUS
      command ACK
      advance 10s
      expect not bell
      expect "FILL_ERR" blink in STATUS
      command SIM SHORT 40
      advance 10min
      expect bell`));
});

describe('the command line', () => {
  it('lists the commands with their shortest forms underlined', () =>
    keys(`
      login
      expect "AV" underline in COMMAND
      expect not "AVo" underline
      command av 3
      expect "3 avoid"
      command a 4
      expect /too short: type at least AV for AVOID/`));

  it('is edited with Ctrl-H, Ctrl-X, Ctrl-A and the arrows', () =>
    keys(`
      login
      type show 123
      press Ctrl-H Enter
      expect "Position 12"
      command show b
      type rubbish
      press Ctrl-X
      expect /crew>$/
      press Ctrl-A
      expect "crew> show b"
      press Up Left Backspace 4 Enter
      expect "Position 42"`));

  it('drops a command 30 seconds after its first key, and a question after 30 more', () =>
    keys(`
      login
      type avoid
      advance 29s
      type " 1"
      expect "crew> avoid 1"
      advance 1s
      expect "Ignored"
      press Enter
      expect "0 avoided"
      command avoid a
      advance 30s
      press y
      expect "crew> y"
      expect not "Avoided"`));

  it('takes anything but y as no, and the rest of a "yes" as nothing', () =>
    keys(`
      login
      command avoid all
      press Enter
      expect "Not done"
      command avoid b
      command yes
      expect "6-10: avoided"
      expect ">A  >1 OK"`));

  it.each([
    ['fill', 'Missing positions', 'FILL positions [HH:MM]'],
    ['fill 73', '"73" is not a position (1-72)', 'FILL positions [HH:MM]'],
    ['fill 60', 'There is no detector at position 60', 'FILL positions [HH:MM]'],
    ['fill M', '"M" is not a position (1-72), manifold (A-L) or ALL', 'FILL positions [HH:MM]'],
    ['fill 1 24:00', '"24:00" is not a time', 'FILL positions [HH:MM]'],
    ['avoid 9-3', 'The range 9-3 runs backwards', 'AVOID positions'],
    ['avoid 1 2', 'Did not expect "2"', 'AVOID positions'],
    ['delay 1 2.5', 'a whole number from 1 to 60', 'DELAY positions minutes'],
  ])('answers %s with the reason and the syntax', async (line, reason, syntax) => {
    const driver = await openConsole();
    await driver.command(line);
    expect(driver.emulated.text('COMMAND')).toContain(reason);
    expect(driver.emulated.text('COMMAND')).toContain(`Syntax: ${syntax}`);
  });

  it('completes with Tab, and explains with ?', () =>
    keys(`
      login
      type c
      press Tab
      expect "CLEAR CANCEL"
      press Ctrl-X s h Tab e Tab
      expect "crew> SHOW EXHAUST"
      press Esc
      type del?
      expect "Syntax: DELAY positions minutes" in DISPLAY
      expect "crew> del"`));

  it('takes a short form only on its own tab, and a full name on any', () =>
    keys(`
      login
      press F2
      command FIL 1
      expect /type FILL .*in full/
      expect /OK$/ in STATUS
      command FILL 1
      expect "FILLING" in STATUS
      command FLIL 2
      expect "Did you mean FILL?"`));

  it('never runs a pasted line by itself', async () => {
    const driver = await openConsole();
    await driver.type('\x1b[200~avoid 1\ravoid 2\r\x1b[201~');
    expect(driver.emulated.text()).toContain('crew> avoid 1 avoid 2');
    expect(driver.emulated.text('DISPLAY')).not.toContain('avoid');
  });
});

describe('the screen', () => {
  it('is walked with the arrows, Enter and Esc', () =>
    keys(`
      login
      press Down Down Right
      expect "working C/12"
      press Enter Down
      expect />13  Tapered/
      press Right Enter
      expect "Position 16"
      press Esc
      expect "Manifold D"
      press Esc
      expect />D >16 OK/`));

  it('offers no intervention to a viewer, or in manual mode', () =>
    keys(`
      login guest
      expect not "FIll" in COMMAND
      command fill 1
      expect "guest may only view"
      command quit
      login crew
      command SIM KEY
      expect "MAN FILL" in STATUS
      expect not "FIll" in COMMAND
      command fill 1
      expect "A manual key is turned"
      command SHOW ALARMS
      expect "A manual key is turned, so egam fills nothing."
      command SIM MEND
      expect not "A manual key is turned"
      expect "FIll" in COMMAND`));

  it('uses a larger terminal, and survives any size', async () => {
    const driver = await openConsole({ site: 'demo' });
    const original = driver.emulated.text();
    await driver.resize({ columns: 160, rows: 50 });
    expect(driver.emulated.text('DISPLAY')).toMatch(/1 OK +\d+ s .*Latest fills/s);
    for (const line of ['SHOW C', 'SHOW 27', 'SHOW ADC', 'FTIMES LAST', 'HELP', 'LOG', 'SHOW 1', 'SHOW']) {
      await driver.command(line);
      for (const [columns, rows] of [
        [2, 1],
        [20, 6],
        [41, 13],
        [300, 90],
      ])
        await driver.resize({ columns, rows });
      expect(driver.emulated.text()).not.toContain('cannot be drawn');
    }
    await driver.press('Ctrl-F', 'Ctrl-B');
    await driver.resize({ columns: 80, rows: 24 });
    expect(driver.emulated.text()).toBe(original);
  });

  it('sends a VT100 nothing but ASCII without colour', async () => {
    const driver = await openConsole({ site: 'demo', term: 'vt100' });
    await driver.command('SIM SHORT 27');
    await driver.advance(600_000);
    await driver.command('SHOW 27');
    await driver.type('é\u2603');
    expect(driver.emulated.shows('Overfull', 'blink')).toBe(true);
    expect(driver.output).not.toMatch(/[^\0-~]|\[[\d;]*[34]\d[\d;]*m|\[\?/);
  });
});

describe('the demo', () => {
  it.each(['2026-01-12 03:00', '2026-06-01 08:02', '2026-11-30 23:59'])(
    'at %s has weeks of fills, and soon begins another',
    (clock) =>
      keys(`
      site demo
      clock ${clock}
      login
      expect not "alarm" in STATUS
      command FTIMES 27
      expect /of 4\\d,/
      advance 30s
      expect "FILLING" in STATUS`),
  );

  it.each([
    ['STUCKOPEN 11', 'FILL C', /11: overfull.*12.*: fill aborted/s],
    ['STUCKOPEN C', 'FILL C', /11-15: manifold C overfull/],
    ['STUCKSHUT 12', 'FILL C', /12: underfull.*12: no gas/s],
    ['STUCKSHUT C', 'FILL C', /11-15: not filled.*no liquid at manifold C/],
    ['ICE 12', 'FILL C', /12: underfull/],
    ['ICE C', 'FILL C', /no liquid at manifold C/],
    ['EMPTY 1', 'FILL C', /no liquid at manifold C.*Dewar 1 is empty/s],
    ['OFFSET 12', 'FILL C', /12: underfull/],
    ['CROSSED 12', 'FILL 12', /13: overfull/],
    ['UNPLUG 12', 'FILL C', /12: underfull.*12: sensor out of range/s],
    ['SHORT 12', 'FILL C', /12: overfull/],
    ['RIBBON 4000', 'FILL C', /overfull/],
    ['RIBBON 0400', 'FILL C', /11-15: underfull.*card 0400/s],
    ['ERRATIC 4000', 'SHOW', /sensor out of range/],
    ['FAILED 4400', 'SHOW', /card 4400 FAILED/],
    ['MISSING 0400', 'FILL C', /card 0400 NOT PRESENT.*11-15: fill missed/s],
    ['LINK', 'SHOW', /cards 0400, .* NOT PRESENT/],
    ['WARM 12', 'SHOW', /12: bias shutdown/],
  ])('shows SIM %s for what it is', async (fault, line, alarm) => {
    const driver = await openConsole({ rows: 60, columns: 160 });
    // A fuller detector finishes first, and so can overflow while the others still fill.
    if (fault === 'STUCKOPEN 11') {
      await driver.command('FILL 11');
      await driver.advance(600_000);
    }
    await driver.command(`SIM ${fault}`);
    await driver.type(`${line}\r${line.endsWith(' C') ? 'y' : ''}`);
    await driver.advance(20 * 60_000);
    await driver.command('SHOW ALARMS');
    expect(driver.emulated.text('DISPLAY')).toMatch(alarm);
  });

  it('runs faster after SIM SPEED, and a neglected detector warms up', () =>
    keys(`
      login
      command SIM STUCKSHUT 5
      command SIM SPEED 3600
      advance 12s
      expect "Mon 12 Jan 19:00" in INFO
      expect "5 UNDER"
      advance 18s
      expect "5 BIAS"`));
});
