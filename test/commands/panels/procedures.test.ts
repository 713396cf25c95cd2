import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { framed, openPanel } from './support.js';

const BUTTONS = framed(`{ type: 'buttons', buttons: ['Go', 'Other'] }`);
const onGo = (body: string) => `${BUTTONS}function clickGo() { ${body} }\n`;

describe('click', () => {
  it("tries the widget's handler, then the default, then the diagnostic log", async () => {
    const { driver, said, display } = await openPanel(
      onGo(`print('go ' + FRAME); globalThis.clickDefault = () => print('default ' + WIDGET);`),
    );
    await driver.command('CLICK t other');
    await driver.command('CLICK t go');
    expect(said()).toContain('go t');
    await driver.command('CLICK t other');
    expect(said()).toContain('default Other');
    await driver.command('PANELLOG');
    expect(display().match(/nothing handles t "" Other/g)).toHaveLength(1);
    await driver.press('Esc');
    expect(display()).toContain('[ Go ]');
  });

  it('refuses a handler of two arguments', async () => {
    const { driver, said } = await openPanel(`${BUTTONS}const clickGo = (a, b) => print('ran');`);
    await driver.press('Enter');
    expect(said()).toContain('clickGo must take no argument, or one');
  });

  it("gives way to the script's own", async () => {
    const { driver, said, display } = await openPanel(`${onGo('')}function click(...all) { print(all.join('|')); }`);
    await driver.press('Enter');
    expect(said()).toContain('t||Go|');
    await driver.press('Esc');
    expect(said()).toContain('t|:quit|');
    expect(display()).toContain('[ Go ]');
  });

  it('is stopped by Ctrl-C, and the panel goes on', async () => {
    const { driver, said } = await openPanel(`${onGo('for (;;);')}const clickOther = () => print('alive');`);
    driver.terminal.emit('data', Buffer.from('\r'));
    await driver.press('C-c');
    expect(said()).toMatch(/stopped/i);
    await driver.command('PANEL t');
    await driver.command('CLICK t other');
    expect(said()).toContain('alive');
  });
});

describe('a frame', () => {
  it('is made once, closes to an icon, stays on its tab, and ends with finish', async () => {
    const { driver, said, display } = await openPanel(
      `const frame = 'main'; iconTitle = 'Tiny'; frameTitle = 'Big'; let shown = 0;
       ${onGo('finish(); print(`started ${started}`);')}
       function clickRedisplay() { print(self('frame-name'), self('frame-title'), ++shown); }`,
    );
    expect(said()).toContain('main Big 1');
    await driver.press('F4');
    expect(display()).not.toContain('Big');
    await driver.press('F2', 'Esc');
    expect(display()).not.toContain('Big');
    await driver.click('[Tiny]');
    expect(display()).toContain('Big');
    await driver.press('Esc');
    await driver.command(' PANEL t');
    expect(said()).toContain('main Big 2');
    await driver.press('Enter');
    expect(said()).toContain('started 0');
    expect(driver.emulated.text()).not.toMatch(/Big|Tiny/);
  });

  it('is positioned, centred and dragged', async () => {
    const { driver } = await openPanel(
      `${framed(`{ type: 'buttons', buttons: ['Go', 'Mid'] }`, "w: 16, title: 'Here',")}
       const clickGo = () => positionFrame(10, 4), clickMid = () => centreFrame();`,
    );
    await driver.press('Enter');
    expect(driver.emulated.find('╔')).toEqual({ x: 10, y: 2 + 4 });
    await driver.drag({ x: 13, y: 6 }, { x: 18, y: 7 });
    expect(driver.emulated.find('╔')).toEqual({ x: 15, y: 7 });
    await driver.command('CLICK t mid');
    expect(driver.emulated.find('╔').x).toBe((80 - 20) / 2);
  });

  it('refreshes on its period only while in sight, and seldom on a thin line', async () => {
    const { driver, display } = await openPanel(
      `${framed(`{ type: 'label', name: 'n' }`, 'every: 2,')} let n = 0;
       function clickRedisplay() { setValue('n', 'call ' + ++n); }`,
    );
    await driver.advance(2000);
    expect(display()).toContain('call 2');
    await driver.press('Esc');
    for (let step = 0; step < 3; step++) await driver.advance(2000);
    await driver.press('C-k');
    expect(display()).toContain('call 3');
    await driver.command('TERMINAL LOWBANDWIDTH');
    await driver.advance(14_000);
    expect(display()).toContain('call 3');
    await driver.advance(1000);
    expect(display()).toContain('call 4');
  });

  it('reports a refresh that overruns, and rests', { timeout: 30_000 }, async () => {
    const { driver, display, said } = await openPanel(
      framed(`{ type: 'label', value: 'x' }`, 'every: 1, redisplay() { for (;;); },'),
    );
    await driver.advance(1000);
    expect(said()).toContain('over 5 s');
    await driver.advance(5000);
    expect(display()).toContain('(not updating)');
  });
});

describe('a dialog', () => {
  it('returns what MIDAS documents', async () => {
    const cases = [
      [`midasConfirmation('Sure?')`, 'Enter', '0'],
      [`midasConfirmation('Sure?')`, 'Right Enter', '1'],
      [`midasConfirmation('Sure?')`, 'Esc', '0'],
      [`midasError('', 'Sure?')`, 'Left Enter', '0'],
      [`midasError('', 'Sure?')`, 'Enter', '1'],
      [`midasDialog('.d', 'T', 'Sure?', '', 1, 'a', 'b', 'c')`, 'Right Enter', '2'],
      [`midasWarning('Sure?')`, 'Enter', 'undefined'],
      [`midasReport('Sure?')`, 'Enter', 'undefined'],
      [
        `displayMidasErrorReport(0, 'ENOENT', 'Sure?')`,
        'Right Enter',
        '"Error ENOENT: no such file or directory\\nSure?"',
      ],
    ];
    const { driver, display, said } = await openPanel(
      `const all = [${cases.map(([call]) => `() => ${call}`).join()}];\n` +
        onGo('print(`<${JSON.stringify(all.shift()())}>`);'),
    );
    for (const [, keys, result] of cases) {
      await driver.press('Enter');
      expect(display()).toContain('Sure?');
      await driver.press(...keys.split(' '));
      expect(said()).toContain(`<${result}>`);
    }
    expect(display()).toMatch(/Stack trace[^]*clickGo \(t\.js:3/);
  });

  it('leaves the status line, the prompt and the other tabs free, and ends on Ctrl-C', async () => {
    const { driver, display, said } = await openPanel(onGo(`midasReport('long '.repeat(700));`), { site: 'quiet' });
    const status = driver.emulated.text('STATUS');
    await driver.press('Enter');
    expect(display()).toContain('[[ OK ]]');
    expect(driver.emulated.text('STATUS')).toBe(status);
    await driver.command('AVOID 3');
    expect(said()).toContain('3: avoided');
    await driver.press('F4');
    expect(display()).not.toContain('long long');
    await driver.press('F1');
    expect(display()).toContain('long long');
    await driver.press('C-c');
    expect(display()).not.toContain('long long');
  });

  it('has the safe answer in a refresh', async () => {
    const { driver, display } = await openPanel(
      framed(
        `{ type: 'label', name: 'n' }`,
        `every: 1, redisplay: () => setValue('n', [midasConfirmation('a'), midasError('', 'b')].join(' and ')),`,
      ),
    );
    await driver.advance(1000);
    expect(display()).toContain('0 and 1');
  });

  it('is answered by number on a printing terminal', async () => {
    const { driver } = await openPanel(onGo(`print('answer', midasConfirmation('Sure?'));`), { term: 'dumb' });
    expect(driver.output).toContain('[ Go ] [ Other ]');
    await driver.command('CLICK t go');
    expect(driver.output).toMatch(/Confirm: Sure\?\s+1 Cancel \(Enter\), 2 Continue\? $/);
    await driver.type('2');
    expect(driver.output).toContain('answer 1');
  });
});

describe('saving and printing', () => {
  const LIST = framed(`{ type: 'list', name: 'runs', h: 2, items: ['r1', 'r2', 'r3', 'r4'] }`);

  it('shows a file, and saves a frame, a whole list and a region', async () => {
    const { driver, directory, display } = await openPanel(
      `${LIST}function clickRuns() { midasSaveObject('runs', 'list.txt'); midasShowFile('list.txt'); }`,
    );
    const saved = (name) => readFileSync(join(directory, name), 'utf8');
    await driver.press('C-s', 'Enter');
    expect(saved('t1.txt')).toMatch(/^┌─ t .*\n.*r1.*\n.*r2.*\n└.*\n$/);
    await driver.press('Down');
    expect(saved('list.txt')).toBe('r1\nr2\nr3\nr4\n');
    expect(display()).toContain('r4');
    await driver.command('SAVESCREEN top.txt of=info');
    expect(saved('top.txt')).toBe(`${driver.emulated.text('INFO')}\n`);
    await driver.command('SAVESCREEN all.txt of=screen');
    expect(saved('all.txt').split('\n').slice(0, 18)).toEqual(driver.emulated.lines().slice(0, 18));
  });

  it('pipes to the print command, with no shell, and says why it failed', async () => {
    const { driver, directory, said } = await openPanel(LIST);
    const [printer, paper] = [join(directory, 'printer.cjs'), join(directory, '$paper;')];
    onTestFinished(() => void vi.unstubAllEnvs());
    vi.stubEnv('EGAM_PRINT', `"${process.execPath}" "${printer}" "${paper}"`);
    writeFileSync(printer, `process.stdin.pipe(require('fs').createWriteStream(process.argv[2]))`);
    await driver.command('PRINT t.runs');
    expect(readFileSync(paper, 'utf8')).toBe('r1\nr2\nr3\nr4\n');
    writeFileSync(printer, `console.error('out of paper'); process.exit(1)`);
    await driver.press('C-p');
    expect(said()).toContain('out of paper');
  });
});
