import { expect, test } from 'vitest';
import { fileName } from '../../src/commands/core/file-values.js';
import { UserError } from '../../src/common/errors.js';
import { onFiles } from './on-files.js';

const FILES = { 'eu.Spe': '', '.hidden': '', 'runs/R1': '', 'runs/R2': '', 'runs/log': '' };
const file = fileName('file');

test.each([
  ['', ['eu.Spe', 'runs/']],
  ['.', ['.hidden']],
  ['runs/R', ['runs/R1', 'runs/R2']],
  ['nowhere/', []],
])('"%s" completes to %j', (typed, names) => {
  expect(file.complete?.(typed, onFiles([], FILES).context)).toEqual(names);
});

test('what is out of bounds is neither taken nor offered', () => {
  const { context } = onFiles([], FILES);
  const resolve = (name: string) => {
    if (name.startsWith('runs')) throw new UserError('Out of bounds');
    return context.files.resolve(name);
  };
  const confined = { ...context, files: { resolve } };
  expect(() => file.parse('runs/R1', confined)).toThrow('Out of bounds');
  expect(file.complete?.('', confined)).toEqual(['eu.Spe']);
  expect(file.complete?.('runs/', confined)).toEqual([]);
});
