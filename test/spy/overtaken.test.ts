import { readSync } from 'node:fs';
import { expect, test, vi } from 'vitest';
import { drain, numbered, spyOn } from './wire.js';

vi.mock('node:fs', async (original) => {
  const real = await original();
  return { ...real, readSync: vi.fn(real.readSync) };
});

// A real race seldom strikes at the worst moment, so here it is made to.
test('a slot that is overwritten half-way through its copy is counted as lost, and not given', async () => {
  const { spy, reader } = await spyOn({ kind: 'feed' }, { slots: 2, blockBytes: 1024 });
  const realRead = vi.mocked(readSync).getMockImplementation();
  spy.feed(1, numbered(0, 1000));
  vi.mocked(readSync).mockImplementation((descriptor, bytes, offset, length, position) => {
    if (position === 0) return realRead(descriptor, bytes, offset, length, position);
    vi.mocked(readSync).mockImplementation(realRead);
    realRead(descriptor, bytes, 0, 512, position);
    for (const number of [1, 2]) spy.feed(1, numbered(number, 1000));
    return 512 + realRead(descriptor, bytes, 512, 512, position + 512);
  });
  expect(drain(reader)).toMatchObject([
    { payload: numbered(1, 1000), lost: 1 },
    { payload: numbered(2, 1000), lost: 0 },
  ]);
});
