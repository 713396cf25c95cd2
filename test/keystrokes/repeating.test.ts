// Whatever is done at a screen can be done again without one, from a macro or from the journal.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it, vi } from 'vitest';
import { drawText } from '../../screens/views.js';
import { execute } from '../../src/commands/core/dispatch.js';
import { Workspace } from '../../src/workspace/workspace.js';
import { openConsole } from '../support/console.js';
import { ONE_PEAK } from '../support/one-peak.js';
import { scratch } from '../support/scratch.js';

// Starting a thread for each of these small fits would take most of the time.
vi.mock('../../src/workspace/compute.js', () => ({ compute: async (_, { work, input }) => work(...input, () => {}) }));

/** A step is a command line, or an array of keys. */
async function session(steps, files = {}) {
  const directory = scratch({ ...ONE_PEAK, ...files });
  const driver = await openConsole({ site: 'none', directory, columns: 120, rows: 40 });
  for (const step of steps) await (Array.isArray(step) ? driver.press(...step) : driver.command(step));
  expect(driver.scene.lastError).toBeUndefined();
  const { files: access, caller, signal, builtIn, workspace } = driver.scene.runner.context;
  async function withoutScreen(lines, confirmed = false) {
    const context = { files: access, caller, signal, builtIn, progress() {}, workspace: new Workspace(false) };
    let outcome;
    for (const line of lines) outcome = await execute(line, context, confirmed);
    return { text: drawText(outcome).join('\n'), workspace: context.workspace };
  }
  return { driver, directory, workspace, withoutScreen };
}

/** The figures of the latest result, without the name of its data. */
const figuresOf = (entry) =>
  entry
    .split('\n')
    .slice(2)
    .filter((line) => !/^ +(>|Data:)/.test(line));

describe('the journal repeats', () => {
  const GATED = [
    'WINDOW ADD 22-38',
    'WINDOW ADD 5-15',
    'WINDOW BACKGROUND 10',
    'WINDOW ADD 45-55',
    'WINDOW BACKGROUND 50',
  ];
  it.each([
    ['a fit by keys', ['OPEN s.txt', ...GATED, 'MARKPEAK 31', 'FITOPTIONS shape=gauss position=fixed', ['f']]],
    [
      'a refit, with the settings of its first fit',
      ['OPEN s.txt', 'FIT 20-42 peaks=29,32 ratio=1,0.5 spacing=1.5 fwhm=4', 'REFIT background=constant'],
    ],
    [
      'a refit with widths from a calibration',
      ['OPEN s.txt', 'CALIBRATE points=10:100,50:500', 'FIT 20-42 widths=100:40,500:50', ['|']],
    ],
    ['a table of fits', ['OPEN s.txt', 'FIT 20-42', 'FITS efficiency=NONE']],
    ['a sum of what is in view', ['OPEN s.txt', 'EXPAND 25-36', ['i']]],
    ['a search of a slice that has been slid', ['OPEN m.txt', 'SLICE y=28-32,bg:40-49', ['K', 'K', 'P']]],
    ['a slice by gates on a projection', ['OPEN m.txt', 'SLICE onto=x', ...GATED, ['Y'], 'FIT 20-40 peaks=30']],
    ['a slice through a polygon', ['OPEN m.txt', 'WINDOW ADD 10,25 50,28 40,36', ['X'], 'INTEGRATE 25-35']],
    ['a slice of what is in view', ['OPEN m.txt', 'EXPAND 24-50 y=27-31', ['X'], 'INTEGRATE 27-33']],
    ['a sum within a polygon', ['OPEN m.txt', 'WINDOW ADD 10,25 50,28 40,36', ['i']]],
    ['a difference by live time', ['COMBINE sample.Spe - blank.Spe', ['y', 'J', 'J'], 'INTEGRATE #1 25-35']],
    ['a pattern less one of its own', ['COMBINE *.Spe -0.1*blank.Spe by=LIVETIME', 'INTEGRATE 25-35']],
    ['a pattern less a spectrum', ['COPY blank.Spe b', 'COMBINE *.Spe -0.1*b by=LIVETIME', 'INTEGRATE 25-35']],
    [
      'a chain of changes',
      [
        'OPEN s.txt',
        'SMOOTH points=5',
        'XSCALE by=1/3',
        'YSCALE by=2 plus=1',
        'CHANGECHANNELS x=9-9 to=7',
        'INTEGRATE 8-12',
      ],
    ],
    [
      'a fit in a calibration that only the box has',
      ['OPEN s.txt', 'CALIBRATE points=10:100,50:500', 'FIT 220-380keV'],
    ],
    ['a formula in a gate', ['OPEN s.txt', 'WINDOW ADD 2-18', 'CURVEFIT "a+b*x" start=a:10,b:1']],
    ['a fit from another directory', ['OPEN t.txt', 'MKDIR day2', 'CD day2', 'FIT 20-40']],
  ])('%s', async (_, steps) => {
    const { driver, directory, withoutScreen } = await session(['JOURNAL ON', ...steps]);
    await driver.press('Esc');
    const entry = `\n${readFileSync(join(directory, 'journal.txt'), 'utf8').split('\n\n').at(-1)}`;
    const { workspace } = await withoutScreen([...entry.matchAll(/^ {2}> (.*)/gm)].map(([, line]) => line));
    expect(figuresOf(entry).join()).toMatch(/\d\(\d+\)/);
    expect(figuresOf(workspace.log.journal.last), entry).toEqual(figuresOf(entry));
  });

  it('and names the gate behind a slice that was saved', async () => {
    const { workspace } = await session(['SLICE m.txt y=28-32 out=g', 'CLOSE', 'FIT g 20-40']);
    expect(workspace.log.journal.last).toMatch(/Data: g.spec1, \d+ counts in all, titled ".*28-32/);
  });
});

describe('a macro', () => {
  const recorded = (...steps) => [['Ctrl-R'], ...steps, ['Ctrl-R'], 'MACRO m.js', 'MACRO m.egam'];

  it.each([
    ['opens and slices', [], ['OPEN m.txt', 'SLICE y=28-32', 'MARKER 24', ['[', ...Array(12).fill('Right'), ']', 'i']]],
    ['begins on a box', ['OPEN s.txt', 'WINDOW ADD 22-38', 'FITOPTIONS background=constant'], [['F4', 'F2', 'f']]],
    ['begins on a slice', ['SLICE m.txt y=28-32', 'EXPAND 25-35'], [['i']]],
    ['chooses to scale by live time', [], ['COMBINE sample.Spe - blank.Spe', ['y'], 'INTEGRATE 25-35']],
  ])('that %s gives the same figures without a screen', async (_, before, steps) => {
    const { workspace, withoutScreen } = await session([...before, ...recorded(...steps)]);
    const figures = figuresOf(workspace.log.journal.last);
    for (const file of ['m.js', 'm.egam']) {
      const again = await withoutScreen([`RUN ${file}`]);
      expect(figuresOf(again.workspace.log.journal.last)).toEqual(figures);
      expect(again.text).toContain(/\d[\d.]*\(\d+\)/.exec(figures.join())[0]);
    }
  });

  it('that names no spectrum gives each the gates of its box, and shows every result', async () => {
    const { driver, workspace, withoutScreen } = await session(['OPEN s.txt', 'WINDOW ADD 22-38', ...recorded(['i'])]);
    await driver.command('REPLAY {s,t}.txt');
    const texts = [
      driver.emulated.text('DISPLAY'),
      (await withoutScreen(['RUN m.js {s,t}.txt'])).text,
      (await withoutScreen(['REPLAY {s,t}.txt from=m.egam'])).text,
    ];
    // The areas are 20 and 50 times 128.06, less the rounding of each channel.
    for (const text of texts) expect(text).toMatch(/22-38 .* 256\d\(.*22-38 .* 640\d\(/s);
    expect(workspace.boxes.all).toHaveLength(1);
  });

  it("keeps a yes, and the button of a script's dialog", async () => {
    const script = 'print("chose " + midasDialog(".d", "Ring", "Which?", "", 0, "inner", "outer"));';
    const steps = ['COPY s.txt old', ...recorded('DELETE old', ['y'], 'RUN ask.js', ['Right', 'Enter'])];
    const { directory, withoutScreen } = await session(steps, { 'ask.js': script });
    for (const file of ['m.js', 'm.egam']) {
      expect((await withoutScreen(['COPY s.txt old', `RUN ${file}`])).text).toContain('chose 1');
      expect(existsSync(join(directory, 'old.spec1'))).toBe(false);
    }
  });

  it('never keeps the yes to an intervention', async () => {
    const driver = await openConsole();
    for (const line of ['RECORD START', 'AVOID ALL', 'y', 'RECORD STOP']) await driver.command(line);
    expect(driver.scene.runner.context.workspace.macroRecorder.macro.lines).toEqual(['AVOID ALL']);
  });
});
