import { expect, it, vi } from 'vitest';
import { takePriorityOf } from '../../src/common/priority.js';

const system = vi.hoisted(() => ({ nice: 0, limit: 0 }));
vi.mock('node:os', () => ({
  constants: { priority: { PRIORITY_HIGHEST: -20 } },
  getPriority: () => system.nice,
  setPriority(nice) {
    if (nice < system.limit) throw new Error('EACCES');
    system.nice = nice;
  },
}));

it.runIf(process.platform === 'linux').each([
  ['controller', 0, -20, -15],
  ['sorter', 0, -20, -6],
  ['controller', -10, -20, -20],
  ['controller', 0, -8, -8],
  ['controller', 0, 0, 0],
])('puts the %s, which starts at %i and may go to %i, at %i', (role, nice, limit, expected) => {
  Object.assign(system, { nice, limit });
  takePriorityOf(role);
  expect(system.nice).toBe(expected);
});
