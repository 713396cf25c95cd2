// Types every example of every page of the manual at the demo's console, and requires it to succeed. As every command
// has an example, this is also where each is shown to change files only through the database's checks, and to
// take `out=x.csv` if it gives a table.
//
// A block of lines indented by four spaces holds examples if most of its lines begin with a command's full name, in
// capitals. Then every line of it is run, up to any remark after two spaces. Other blocks are lists or JavaScript.
//
// A page's examples run in order, in a new login as crew, and every question is answered yes. They start with live/sum
// in a box, in a directory that holds what HELP SAMPLES makes and the files of `own-files.ts`. A page that needs more
// should make it with examples of its own, so that its readers can too.
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, it, onTestFinished } from 'vitest';
import { Driver } from '../../../screens/keys/driver.js';
import { blocksOf, helpPage, helpPages } from '../../../src/help/pages.js';
import { COMMANDS } from '../../../src/commands/table.js';
import { commandOf, failureOf, isOfPlant, withoutRemark } from '../../support/typed-examples.js';
import { watchFiles } from './file-changes.js';
import { writeOwnFiles } from './own-files.js';

function examplesOf({ text }) {
  return blocksOf(text)
    .filter(({ verbatim, lines }) => verbatim && lines.filter(commandOf).length > lines.length / 2)
    .flatMap(({ lines }) => lines.map(withoutRemark));
}

const root = mkdtempSync(join(tmpdir(), 'egam-examples-'));
const samples = join(root, 'samples');
/** The console of all pages that leave the engine as it was. Every console starts in this directory. */
let shared;
const directory = join(root, 'work');

async function failuresOf(driver, lines) {
  const failures = [];
  for (const line of lines) {
    const uncheckedChanges = watchFiles(directory, line);
    failures.push(await failureOf(driver, line), ...uncheckedChanges());
  }
  return failures.filter(Boolean);
}

function startIn(source) {
  rmSync(directory, { recursive: true, force: true });
  cpSync(source, directory, { recursive: true });
}

beforeAll(async () => {
  writeOwnFiles(samples);
  startIn(samples);
  shared = await Driver.open({ directory });
  await shared.login('crew');
  expect(await failuresOf(shared, examplesOf(helpPage('SAMPLES', COMMANDS)))).toEqual([]);
  cpSync(directory, samples, { recursive: true });
});

afterAll(async () => {
  await shared?.close();
  rmSync(root, { recursive: true, force: true });
});

/** A page that intervenes has an engine to itself, without events where it only works the plant, as that starts sooner. */
async function consoleFor(commands) {
  if (!commands.some(({ privilege }) => privilege)) {
    shared.screen.afterLogin('');
    await shared.login('crew');
    return shared;
  }
  const driver = await Driver.open({ directory, site: commands.every(isOfPlant) ? 'quiet' : 'demo' });
  onTestFinished(() => driver.close());
  await driver.login('crew');
  return driver;
}

const pages = helpPages(COMMANDS).map((page) => ({ topic: page.topic, examples: examplesOf(page) }));

it('tells examples from lists and JavaScript', () => {
  const text = `    FILL 1  a remark\n    FILK "a  b"\n    ACK\n\n    INFO  a region\n    STATUS  another\n\n    egam("SHOW");`;
  expect(examplesOf({ text })).toEqual(['FILL 1', 'FILK "a  b"', 'ACK']);
});

it('has an example of every command on its own page', () => {
  const shown = pages.filter(({ topic, examples }) => examples.some((line) => commandOf(line)?.name === topic));
  // The demo has no user of group 3, who alone may use SCRIPT.
  const names = COMMANDS.map(({ name }) => name).filter((name) => name !== 'SCRIPT');
  expect(names.filter((name) => !shown.some(({ topic }) => topic === name))).toEqual([]);
});

it('notices an example that fails', async () => {
  const failures = await failuresOf(await consoleFor([]), ['SHOW 99', 'SHOW 1', 'INFO nowhere', 'SHWO']);
  expect(failures.map((failure) => failure.split(':')[0])).toEqual(['SHOW 99', 'INFO nowhere', 'SHWO']);
});

it('notices a file that is changed behind the database', () => {
  const uncheckedChanges = watchFiles(directory, 'SNEAK');
  writeFileSync(join(directory, 'sneaked'), '');
  expect(uncheckedChanges()).toEqual([expect.stringMatching(/^SNEAK: .*sneaked was changed without a check/)]);
});

it.each(pages.filter(({ topic, examples }) => examples.length > 0 && topic !== 'SAMPLES'))(
  'runs the examples of $topic',
  async ({ examples }) => {
    startIn(samples);
    const commands = examples.flatMap((line) => commandOf(line) ?? []);
    const driver = await consoleFor(commands);
    const setting = [
      ...(commands.every(isOfPlant) ? [] : ['OPEN live/sum']),
      ...(commands.some(({ menus }) => menus.join() === 'ADMIN') ? ['ADMIN'] : []),
    ];
    expect(await failuresOf(driver, [...setting, ...examples])).toEqual([]);
  },
);
