import { spawnSync } from 'node:child_process';
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, it } from 'vitest';
import { partialBeside } from '../../src/common/partial-file.js';
import { writeWhole } from '../../src/common/write-file.js';
import { scratch } from '../support/scratch.js';

it('clears away what a dead process of this machine left, and nothing else', () => {
  const living = basename(partialBeside(join(scratch(), 'gg.spec2')));
  const dead = living.replace(`-${process.pid}-`, `-${spawnSync('true').pid}-`);
  const elsewhere = dead.replace(/\.[\da-f]{8}-/, '.00000000-');
  const folder = scratch({ [living]: '', [dead]: '', [elsewhere]: '' });
  partialBeside(join(folder, 'ge.spec1'));
  expect(readdirSync(folder).sort()).toEqual([living, elsewhere].sort());
});

it('clears away a half-written settings file too, as it can hold passwords', () => {
  const living = basename(partialBeside(join(scratch(), 'last-good.json')));
  const folder = scratch({ [living.replace(`-${process.pid}-`, `-${spawnSync('true').pid}-`)]: 'secret' });
  writeWhole(join(folder, 'last-good.json'), '{}');
  expect(readdirSync(folder)).toEqual(['last-good.json']);
});
