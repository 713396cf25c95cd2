import { userInfo } from 'node:os';
import { expect, it, vi } from 'vitest';
import { ownerOnConsole, whyCannotIntervene } from '../../src/access/caller.js';

vi.mock('node:os', () => ({ userInfo: vi.fn() }));

it.each([
  [0, true, 'ann may only view'],
  [1, true, undefined],
  [3, true, undefined],
  [4, true, 'ann may only view'],
  [0, false, 'ann may only view'],
  [1, false, 'ssh is not a console'],
  [3, false, 'ssh is not a console'],
  [4, false, 'ann may only view'],
])('lets only groups 1 and 3 intervene, and only on a console: group %i, console %s', (group, console, reason) => {
  expect(whyCannotIntervene({ user: 'ann', group, port: 'ssh', console })).toBe(reason);
});

it('puts the owner in group 3 on a console, even if the system has no name for them', () => {
  userInfo.mockReturnValue({ username: 'ann' });
  expect(ownerOnConsole('exec')).toEqual({ user: 'ann', group: 3, port: 'exec', console: true, isOwner: true });
  userInfo.mockImplementation(() => {
    throw new Error('no such user');
  });
  expect(ownerOnConsole('exec').user).toBe('owner');
});
