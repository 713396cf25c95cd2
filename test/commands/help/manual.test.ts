import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { commandLine } from '../../../src/cli/usage.js';
import { defineCommand } from '../../../src/commands/core/command.js';
import { chaptersOf } from '../../../src/help/chapters.js';
import { blocksOf, helpPage, helpPages, helpTopics, troublePages } from '../../../src/help/pages.js';
import { COMMANDS } from '../../../src/commands/table.js';
import { packageFile } from '../../../src/common/package.js';
import { egam } from '../../support/egam.js';

const squeezed = (text) => text.replace(/\s+/g, '');
const invented = (spelling, menus, help = '') => defineCommand({ spelling, menus, help, summary: 'New', params: {}, run() {} });

it('has every page in one chapter, and finds a chapter for a new command', () => {
  const commands = [...COMMANDS, invented('NEWSPY', ['SPY']), invented('NOWHERE', [])];
  const chapters = chaptersOf(commands);
  expect(chapters.flatMap(({ pages }) => pages.map(({ topic }) => topic)).sort()).toEqual([...helpTopics(commands), ...troublePages(commands).map(({ topic }) => topic)].sort());
  const titleOf = (wanted) => chapters.find(({ pages }) => pages.some(({ topic }) => topic === wanted)).title;
  expect(['NEWSPY', 'NOWHERE', 'INTRODUCTION'].map(titleOf)).toEqual([titleOf('SORT'), 'Other topics', chapters[0].title]);
});

it('reads a page whose example follows its text at once, with any line ends', () => {
  const { text } = helpPage('TEA', [invented('TEA', [], '# TEA\r\n\r\nOne\r\ntwo:\r\n    TEA\r\n      now\r\n \r\nThree')]);
  expect(blocksOf(text).map(({ lines }) => lines)).toEqual([['One two:'], ['TEA', '  now'], ['Three']]);
});

it('prints every page and the whole command line as plain text of 80 columns', async () => {
  const { status, stdout } = await egam(['manual']);
  expect(status).toBe(0);
  expect(stdout.split('\n').filter((line) => !/^[ -~]{0,80}$/.test(line))).toEqual([]);
  const all = squeezed(stdout);
  expect(helpPages(COMMANDS).filter(({ text }) => !all.includes(squeezed(text)))).toEqual([]);
  for (const command of commandLine().commands) expect(stdout).toContain(`Usage: egam ${command.name()}`);
});

it('prints some pages, and suggests others for a topic that it lacks', async () => {
  expect((await egam(['manual', 'ack', 'DELAY'])).stdout.match(/Syntax: \w+/g)).toEqual(['Syntax: ACK', 'Syntax: DELAY']);
  expect(await egam(['manual', 'ack', 'doublets'])).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringMatching(/^egam: The manual has no page "doublets". Try .*PEAKFIND.*\n$/),
  });
});

it('ships a man page that is up to date', async () => {
  const { man: [man], files } = JSON.parse(readFileSync(packageFile('package.json'), 'utf8'));
  expect(files.some((folder) => man.startsWith(`${folder}/`))).toBe(true);
  const undated = (roff) => roff.replace(/\d{4}-\d\d-\d\d/, '');
  expect(undated(readFileSync(packageFile(man), 'utf8'))).toBe(undated((await egam(['manual', '--man'])).stdout));
});
