import { spawnSync } from 'node:child_process';
import { describe, expect, test } from 'vitest';
import { roffText } from '../../src/cli/man-page.js';
import { commandLine } from '../../src/cli/usage.js';
import { helpPages } from '../../src/help/pages.js';
import { COMMANDS } from '../../src/commands/table.js';
import { packageFile } from '../../src/common/package.js';

const hasGroff = spawnSync('groff', ['--version']).status === 0;
if (!hasGroff) console.warn('Skipped, as groff is not installed: the man page');

const PAGE = packageFile('dist', 'man', 'egam.1');
const PLAIN_TEXT = ['-Tutf8', '-P-cbou'];
const groff = (args, input = '') => spawnSync('groff', ['-man', '-ww', ...args], { input, encoding: 'utf8' });
const squeezed = (text) => text.replace(/\s+/g, '');

describe.skipIf(!hasGroff)('the man page', () => {
  test.each(['ascii', 'utf8', 'ps'])('renders as %s with no warning', (device) => {
    expect(groff(['-z', `-T${device}`, PAGE])).toMatchObject({ status: 0, stderr: '' });
  });

  test('has every flag, and every character of every page', () => {
    const rendered = squeezed(groff([...PLAIN_TEXT, PAGE]).stdout);
    const program = commandLine();
    const flags = [program, ...program.commands].flatMap(({ options }) => options.map((option) => option.flags));
    const texts = helpPages(COMMANDS).flatMap(({ text, syntax }) => [text, syntax ?? '']);
    expect([...flags, ...texts].filter((text) => !rendered.includes(squeezed(text)))).toEqual([]);
  });

  test.each(['.so nowhere', "'br", 'a\\fBb \\" c', '`^~ --x', '5 µs'])('keeps %s as text', (text) => {
    expect(groff(PLAIN_TEXT, `.TH A 1 2000-01-01\n.SH B\n${roffText(text)}\n`).stdout).toContain(text);
  });
});
