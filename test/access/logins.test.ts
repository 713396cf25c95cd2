import { setImmediate as untilIdle } from 'node:timers/promises';
import { afterEach, expect, it, vi } from 'vitest';
import { Doorkeeper } from '../../src/access/logins.js';

const SSH = { name: 'ssh', console: false };
const SERIAL = { name: 'serial 1', console: true };

/** The only account is crew, in group 1, and its password is "cold". */
function door(options = {}) {
  const find = (name) => (name === 'crew' ? { name, group: 1 } : undefined);
  const users = { find, check: vi.fn(async (name, password) => (password === 'cold' ? find(name) : undefined)) };
  const [waits, lines] = [[], []];
  const log = (kind, text, { user, port }) => lines.push(`${kind}: ${user} on ${port}: ${text}`);
  const doorkeeper = new Doorkeeper({ users, nowMs: () => 42, log, wait: async (ms) => waits.push(ms), ...options });
  return { doorkeeper, users, waits, lines };
}

afterEach(() => vi.restoreAllMocks());

it("gives the account's group and the port's standing, and only for the right password", async () => {
  const { doorkeeper, lines } = door();
  expect(await doorkeeper.check(SSH, 'crew', 'cold')).toEqual({ user: 'crew', group: 1, port: 'ssh', console: false });
  expect(await doorkeeper.check(SERIAL, 'crew', 'cold')).toMatchObject({ port: 'serial 1', console: true });
  expect([await doorkeeper.check(SSH, 'crew', 'warm'), await doorkeeper.check(SSH, 'cold', 'cold')]).toEqual([
    undefined,
    undefined,
  ]);
  expect(lines).toEqual([
    'refused: crew on ssh: wrong name or password',
    'refused: (unknown) on ssh: wrong name or password',
  ]);
});

it('doubles the wait for each name on each port, until a login or a quiet quarter of an hour', async () => {
  const { doorkeeper, waits } = door();
  let nowMs = 3_600_000;
  vi.spyOn(performance, 'now').mockImplementation(() => nowMs);
  const mistype = (port = SSH, name = 'crew') => doorkeeper.check(port, name, 'warm');
  for (let count = 0; count < 6; count++) await mistype();
  await mistype(SERIAL);
  await mistype(SSH, 'guest');
  expect(waits.splice(0)).toEqual([1000, 2000, 4000, 8000, 16_000, 30_000, 1000, 1000]);
  await doorkeeper.check(SSH, 'crew', 'cold');
  for (const quietMs of [0, 900_000, 900_001]) {
    nowMs += quietMs;
    await mistype();
  }
  expect(waits.splice(0)).toEqual([1000, 2000, 1000]);
  for (const ending of 'ab') await mistype(SSH, 'x'.repeat(64) + ending);
  expect(waits).toEqual([1000, 2000]);
});

it('really waits before it answers a wrong password', async () => {
  const { doorkeeper } = door({ wait: undefined });
  expect(await Promise.race([doorkeeper.check(SSH, 'crew', 'warm'), untilIdle('waiting')])).toBe('waiting');
});

it('turns away the 65th try that waits for one name, and has room again afterwards', async () => {
  const { doorkeeper } = door();
  for (let round = 0; round < 2; round++) {
    const callers = await Promise.all(Array.from({ length: 65 }, () => doorkeeper.check(SSH, 'crew', 'cold')));
    expect(callers.map(Boolean)).toEqual([...Array(64).fill(true), false]);
    await untilIdle();
  }
});

it('hashes one password at a time for a port, and does not judge a terminal that has gone', async () => {
  const { doorkeeper, users } = door();
  expect(await doorkeeper.check(SSH, 'crew', 'cold', () => true)).toBeUndefined();
  users.check.mockImplementation(() => new Promise(() => {}));
  for (const [port, name] of [
    [SSH, 'ann'],
    [SSH, 'bob'],
    [SERIAL, 'cat'],
  ])
    void doorkeeper.check(port, name, '');
  await untilIdle();
  expect(users.check.mock.calls.map(([name]) => name)).toEqual(['ann', 'cat']);
});

it('admits nobody while the file of users is damaged, and works again once it is mended', async () => {
  const { doorkeeper, users } = door();
  users.check.mockRejectedValueOnce(new Error('damaged'));
  await expect(doorkeeper.check(SSH, 'crew', 'cold')).rejects.toThrow('damaged');
  expect(await doorkeeper.check(SSH, 'crew', 'cold')).toMatchObject({ user: 'crew' });
});

it('remembers 10,000 names and ports, and forgets the one that has been unused longest', async () => {
  const { doorkeeper, waits } = door();
  const mistype = (name) => doorkeeper.check(SSH, name, 'warm');
  const visit = (name) => doorkeeper.check(SSH, name, '', () => true);
  for (const name of ['ann', 'bob', 'ann']) await mistype(name);
  // With the port itself, these make 10,001.
  for (let count = 0; count < 9998; count++) void visit(`visitor${count}`);
  for (const name of ['ann', 'bob']) await mistype(name);
  expect(waits).toEqual([1000, 1000, 2000, 4000, 1000]);
});

it('knows who is present, and logs each login and its end once', () => {
  const { doorkeeper, lines } = door();
  const caller = { user: 'crew', group: 1, port: 'ssh', console: false };
  const leave = doorkeeper.admit(caller);
  expect([...doorkeeper.present]).toEqual([{ ...caller, sinceMs: 42 }]);
  leave();
  leave();
  expect([doorkeeper.present.size, lines]).toEqual([
    0,
    ['login: crew on ssh: logged in', 'login: crew on ssh: logged out'],
  ]);
});
