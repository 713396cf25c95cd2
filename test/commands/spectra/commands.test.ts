import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { ownerOnConsole } from '../../../src/access/caller.js';
import { ownFiles } from '../../../src/access/files.js';
import { execute } from '../../../src/commands/core/dispatch.js';
import { offeredCommands, offeredKeys } from '../../../src/commands/core/lookup.js';
import { COMMANDS } from '../../../src/commands/table.js';
import { UNWATCHED } from '../../../src/common/task.js';
import { Workspace } from '../../../src/workspace/workspace.js';
import { openEngine } from '../../support/site.js';
import { sampleDirectory } from './samples.js';

async function script({ directory, engine, hasScreen = false } = {}) {
  directory ??= await sampleDirectory();
  const workspace = new Workspace(hasScreen);
  const context = {
    caller: ownerOnConsole('exec'),
    engine,
    workspace,
    builtIn: COMMANDS,
    files: ownFiles(directory),
    ...UNWATCHED,
  };
  const run = async (...lines: string[]) => {
    let result;
    for (const line of lines) ({ result } = await execute(line, context, true));
    return result;
  };
  const ranges = async () => (await run('BOX LIST')).all.map(({ range }) => range);
  return { run, ranges, directory, workspace, context };
}

describe('in a script', () => {
  it('gives the reading as fields and as a line', async () => {
    const { run } = await script();
    expect(await run('OPEN ge', 'MARKER 500keV')).toMatchObject({
      message: 'Box 1: ge, 0 to 4095, channel 1000, energy 500, counts 900',
      marker: { channel: 1000, energy: 500, counts: 900 },
    });
  });

  it('keeps the local and global rings apart, and RESTORE off both', async () => {
    const { run, ranges } = await script();
    await run('OPEN ge raw', 'EXPAND 10-19', 'RETAIN', 'EXPAND 100-199 ALL', 'EXPAND 20-29 box=2', 'REVERT');
    expect(await ranges()).toEqual([
      [100, 199],
      [100, 199],
    ]);
    await run('REVERT ALL');
    expect(await ranges()).toEqual([
      [10, 19],
      [0, 1023],
    ]);
    expect((await run('REVERT box=1')).range).toEqual([0, 4095]);
    expect((await run('RESTORE')).range).toEqual([10, 19]);
    expect((await run('REVERT', 'REVERT')).range).toEqual([10, 19]);
    await expect(run('RESTORE ALL')).rejects.toThrow('RETAIN ALL');
  });

  it('passes over a box that ALL cannot change, and says so', async () => {
    const { run, ranges } = await script();
    expect((await run('OPEN ge wide raw', 'EXPAND 400-600keV ALL')).message).toMatch(
      /^Not in box 3: raw has no usable/,
    );
    expect(await ranges()).toEqual([
      [800, 1200],
      [200, 300],
      [0, 1023],
    ]);
  });

  it('overlaps by energy, over the range of all, and keeps its place when the first is dropped', async () => {
    const { run } = await script();
    // The last channel of wide ends at 4095 keV, which is channel 8190 of ge.
    expect(await run('OPEN ge', 'OVERLAP wide')).toMatchObject({ overlap_by: 'energy', range: [-2, 8190] });
    expect((await run('MARKER 1000', 'DATASET b')).marker).toMatchObject({ channel: 250, counts: 600 });
    expect(await run('EXPAND 200-300', 'DROP a')).toMatchObject({ range: [200, 300], marker: { channel: 250 } });
    expect((await run('OVERLAP raw')).overlap_by).toBe('channel');
  });

  it.each([
    ['MARKER 661.7', 'for energy write 661.7keV'],
    ['MARKER 5000', 'ge has only channels 0-4095'],
    ['MARKER 3000keV', 'covers only'],
    ['MARKER 1,2', 'one dimension'],
    ['EXPAND 9-3', 'runs backwards'],
    ['EXPAND y=5-5', 'cannot show such a range'],
    ['EXPAND', 'Give a range'],
    ['WINDOW END', 'No gate has been begun'],
    ['WINDOW ADD 5', 'as a range'],
    ['OVERLAP ge', 'in this box already'],
    ['OVERLAP mat', '2-D spectrum'],
    ['DROP', 'CLOSE the box'],
    ['SCALE LOG axis=z', 'no z axis'],
    ['FACTOR zoom=1', 'from 1.01 to 100'],
    ['ZOOM IN box=2', 'There is no box 2'],
    [`OPEN ${'raw '.repeat(12)}`, 'There can be 12 boxes'],
  ])('refuses %s and changes nothing', async (line, reason) => {
    const { run } = await script();
    const before = await run('OPEN ge', 'BOX LIST');
    await expect(run(line)).rejects.toThrow(reason);
    expect(await run('BOX LIST')).toEqual(before);
  });

  it('undoes every kind of change, newest first', async () => {
    const { run, workspace } = await script();
    const state = async () => [(await run('BOX LIST')).all, workspace.boxes.settings];
    await run('OPEN ge');
    const states = [];
    const lines = ['OPEN raw', 'ZOOM IN ALL', 'OVERLAP wide', 'MARKER 500', 'TAG ADD', 'WINDOW ADD 5-9', 'TIMES'];
    for (const line of [...lines, 'ARRANGE STACK', 'MOVE to=1', 'NEWDATA curve', 'CLOSE']) {
      states.unshift(await state());
      await run(line);
    }
    for (const before of states) {
      await run('UNDO');
      expect(await state()).toEqual(before);
    }
  });

  it('moves a slice with the window that another box edits, also after a layout is reopened', async () => {
    const { run } = await script({ hasScreen: true });
    // Each channel of row y holds y.
    await run('OPEN mat', 'SLICE onto=y', 'WINDOW ADD 10-11', 'SLICE');
    expect((await run('MARKER 5')).marker.counts).toBe(10 + 11);
    expect((await run('WINDOW MOVE 11 12 box=2', 'BOX 3')).marker.counts).toBe(10 + 11 + 12);
    await run('SAVELAYOUT gated', 'CLOSE ALL', 'OPENLAYOUT gated');
    expect((await run('WINDOW SHIFT 10 20 box=2', 'BOX 3')).marker.counts).toBe(20 + 21 + 22);
  });

  it('stores a window, and rereads a file that has changed', async () => {
    const { run } = await script();
    await run('OPEN ge', 'WINDOW ADD 5-9', 'SAVEWINDOW gate', 'WINDOW ADD 20-30', 'SAVEWINDOW', 'CLOSE');
    expect((await run('OPEN raw', 'OVERLAP gate')).gates).toHaveLength(2);
    expect((await run('MARKER 250', 'COPY wide raw', 'BOX')).marker.counts).toBe(10);
    expect((await run('REFRESH')).marker.counts).toBe(600);
    await expect(run('DELETE raw', 'REFRESH')).rejects.toThrow('raw is not up to date');
  });
});

describe('a layout', () => {
  const BUILD = ['OPEN ge curve mat', 'OVERLAP wide', 'EXPAND 400-600keV', 'SCALE LOG', 'TAG ADD 1000 label=line'];

  it('comes back as it was, in another login and directory', async () => {
    const first = await script();
    await first.run(...BUILD, 'WINDOW ADD 990-1010', 'STYLE SPLINE box=2', 'ARRANGE STACK', 'SAVELAYOUT shift');
    const second = await script(first);
    await second.run('MKDIR sub', 'CD sub', 'OPENLAYOUT ../shift');
    expect(await second.run('BOX LIST')).toEqual(await first.run('BOX LIST'));
    expect(second.workspace.boxes.settings.policy).toBe('stack');
  });

  it.each([
    ['"version": 1', '"version": 2', 'its version is 2'],
    ['"egam-layout"', '"other"', 'not a layout'],
    ['"zoomFactor": 2', '"zoomFactor": 0', 'settings.zoomFactor'],
    ['"ge.spec1"', '"gone.spec1"', 'gone.spec1'],
    ['"active": 0', '"active": 7', 'own.active'],
    ['"window": 2', '"window": 0', 'not a window'],
    [/\}\s*$/, '', 'not JSON'],
  ])('is refused with %s as %s', async (right, wrong, reason) => {
    const { run, directory } = await script();
    const before = await run(...BUILD, 'SAVELAYOUT shift', 'BOX LIST');
    const path = join(directory, 'shift.layout');
    writeFileSync(path, readFileSync(path, 'utf8').replace(right, wrong));
    await expect(run('OPENLAYOUT shift')).rejects.toThrow(reason);
    expect(await run('BOX LIST')).toEqual(before);
  });
});

it("bounds what an engine's logins hold, and frees it when they close or leave", async () => {
  const engine = (await openEngine()).engine;
  // ge takes 16 KiB, and wide 8 KiB. Boxes get three quarters of this, and those of viewers one quarter.
  engine.memory.limitBytes = 30_000;
  const first = await script({ engine });
  const second = await script({ engine, directory: first.directory });
  for (const { context } of [first, second]) context.caller = { ...context.caller, group: 1 };
  const viewer = await script({ engine, directory: first.directory });
  viewer.context.caller = { ...viewer.context.caller, group: 0 };
  await expect(viewer.run('OPEN wide')).rejects.toThrow("the viewers' boxes");
  await first.run('OPEN ge');
  await expect(first.run('OPEN wide')).rejects.toThrow("all users' boxes");
  await expect(first.run('OVERLAP wide')).rejects.toThrow("all users' boxes");
  await expect(second.run('OPEN ge')).rejects.toThrow("all users' boxes");
  await first.run('CLOSE');
  await second.run('OPEN ge');
  await expect(first.run('OPEN ge')).rejects.toThrow("all users' boxes");
  second.workspace.loggedOut = true;
  expect((await first.run('OPEN ge')).boxes).toBe(1);
});

it('never offers one key for two things', async () => {
  const { run, context } = await script({ hasScreen: true });
  for (const line of [
    'OPEN ge',
    'OVERLAP wide',
    'WINDOW ADD 5-9',
    'OPEN mat',
    'SLICE onto=y',
    'WINDOW ADD 5-9',
    'SLICE',
  ]) {
    await run(line);
    const keys = offeredCommands(context).flatMap((command) => offeredKeys(command, context).map(({ key }) => key));
    expect(keys).toContain('+');
    expect(keys).toEqual([...new Set(keys)]);
  }
});

it('lists tags with their channels, energies and counts, also as a table', async () => {
  const { run, directory } = await script();
  await run(
    'OPEN ge',
    'TAG ADD 3000',
    'TAG PEAK 500keV label==x',
    'OPEN mat',
    'TAG ADD 5,9',
    'OPEN curve',
    'TAG ADD 3',
  );
  expect((await run('TAG LIST box=1')).tags).toMatchObject([
    { type: 'peak', label: '=x', channel: 1000, energy: 500, counts: 900 },
    { type: 'mark', channel: 3000, energy: 1500, counts: 400 },
  ]);
  await run('TAG LIST ALL out=tags.csv');
  expect(readFileSync(join(directory, 'tags.csv'), 'utf8').trim().split(/\r?\n/)).toEqual([
    'box,name,type,label,channel,energy_kev,counts,x_channel,x_energy_kev,y_channel,y_energy_kev,x',
    "1,ge,peak,'=x,1000,500,900,,,,,",
    '1,ge,mark,,3000,1500,400,,,,,',
    '2,mat,mark,,,,9,5,,9,,',
    '3,curve,mark,,,,90,,,,,3',
  ]);
  await expect(run('TAG ADD 2 out=x.csv')).rejects.toThrow('gives no table');
});
