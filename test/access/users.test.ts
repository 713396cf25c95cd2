import { scryptSync } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { checkName, hashPassword, NO_PASSWORD, parseGroup, Users } from '../../src/access/users.js';
import { scratch } from '../support/scratch.js';

const usersWith = (text) => new Users(join(scratch({ users: text }), 'users'));
const KEY = 'k'.repeat(43);

it('accepts only the password of that very account, however its accents are composed', async () => {
  const users = usersWith(`ann ${hashPassword('caf\u00e9', 4)} 1\nbob ${hashPassword('cafe\u0301s', 1)} 0\ncat * 3\n`);
  const tries = [
    ['ann', 'cafe\u0301'],
    ['bob', 'caf\u00e9s'],
    ['ann', 'cafe'],
    ['ann', ''],
    ['bob', 'caf\u00e9'],
    ['Ann', 'caf\u00e9'],
    ['cat', '*'],
  ];
  const accounts = await Promise.all(tries.map(([name, password]) => users.check(name, password)));
  expect(accounts.map((account) => account?.name)).toEqual(['ann', 'bob', ...Array(5).fill(undefined)]);
});

it('hashes with scrypt, N = 32768 and a fresh salt of 16 bytes', async () => {
  const hash = hashPassword('cold');
  expect(hash).toMatch(/^scrypt\$15\$[\w-]{22}\$[\w-]{43}$/);
  const [, , salt, derived] = hash.split('$');
  expect(derived).toBe(scryptSync('cold', salt, 32, { N: 32_768, r: 8, p: 1, maxmem: 2 ** 26 }).toString('base64url'));
  expect(hashPassword('cold', 1)).not.toBe(hashPassword('cold', 1));
  // The third test vector of RFC 7914, cut to 32 bytes.
  const key = Buffer.from('7023bdcb3afd7348461c06cd81fd38ebfda8fbba904f8e3ea9b543f6545da1f2', 'hex');
  const users = usersWith(`rfc scrypt$14$SodiumChloride$${key.toString('base64url')} 0`);
  expect(await users.check('rfc', 'pleaseletmein')).toMatchObject({ name: 'rfc' });
});

it('reads names, groups and keys, past comments, blank lines and any white space', () => {
  const users = usersWith('  # egam users, version 2\n\n \r\n ann\t*  4  ssh-a AA  ssh-b BB#\r\nbob * 0');
  expect(users.all()).toEqual([
    { name: 'ann', hash: '*', group: 4, keys: ['ssh-a AA', 'ssh-b BB#'] },
    { name: 'bob', hash: '*', group: 0, keys: [] },
  ]);
});

it.each([
  'ann',
  'ann *',
  'ann * 5',
  'ann cold 1',
  `ann xscrypt$4$s$${KEY} 1`,
  `ann scrypt$4$s$${KEY}k 1`,
  `ann scrypt$0$s$${KEY} 1`,
  `ann scrypt$20$s$${KEY} 1`,
])('admits nobody from a file with the line "%s"', (line) =>
  expect(() => usersWith(`bob * 1\n${line}`).find('bob')).toThrow(
    /users:2: not a name, a hash and a group\. Each line/,
  ),
);

it('refuses the file of a later version', () => {
  expect(() => usersWith('# egam users, version 10\n').all()).toThrow('has version 10, and this egam reads up to 1');
});

it('adds and replaces accounts, in a file that only its owner can read', () => {
  const path = join(scratch(), 'users');
  const users = new Users(path);
  const account = (name, group, keys = []) => ({ name, group, hash: NO_PASSWORD, keys });
  expect(users.all()).toEqual([]);
  users.put([account('ann', 3), account('bob', 1)]);
  users.put([account('ann', 0, ['ssh-a AA'])]);
  expect(readFileSync(path, 'utf8')).toMatch(/^# egam users, version 1\b.*\nann \* 0 ssh-a AA\nbob \* 1\n$/);
  expect([users.find('ann').group, statSync(path).mode & 0o777]).toEqual([0, 0o600]);
});

it('knows groups 0 to 4, written plainly', () => {
  expect(['0', '1', '3', '4', '2', '5', '', '01'].map(parseGroup)).toEqual([
    0,
    1,
    3,
    4,
    2,
    undefined,
    undefined,
    undefined,
  ]);
});

it('takes only names that cannot break a line of the file', () => {
  for (const name of ['a', 'Ann_2.b-c', 'x'.repeat(32)]) expect(() => checkName(name)).not.toThrow();
  for (const name of ['', '#ann', 'a b', 'a\nb', '-a', 'x'.repeat(33)])
    expect(() => checkName(name)).toThrow(/^A name is up to 32/);
});
