import { randomBytes, scrypt, scryptSync, timingSafeEqual } from 'node:crypto';
import { existsSync } from 'node:fs';
import { UserError } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import { OWNER_ONLY, writeWhole } from '../common/write-file.js';
import { Group } from './caller.js';

export interface Account {
  name: string;
  group: Group;
  /** `scrypt$<log2 N>$<salt>$<key>`, with r = 8 and p = 1, or NO_PASSWORD. */
  hash: string;
  /** Public keys for ssh, each as `type base64`. */
  keys: string[];
}

export const NO_PASSWORD = '*';
const VERSION = 1;
const COST = 15;
const KEY_BYTES = 32;
const HASH = /^scrypt\$([1-9]|1\d)\$([\w-]+)\$([\w-]{43})$/;

const scryptOptions = (cost: number): { N: number; maxmem: number } => ({
  N: 2 ** cost,
  maxmem: 2 ** (cost + 11) + 2 ** 20,
});

const newSalt = (): string => randomBytes(16).toString('base64url');
const hashText = (cost: number, salt: string, key: Buffer): string =>
  `scrypt$${cost}$${salt}$${key.toString('base64url')}`;

export function hashPassword(password: string, cost = COST): string {
  const salt = newSalt();
  return hashText(cost, salt, scryptSync(password.normalize(), salt, KEY_BYTES, scryptOptions(cost)));
}

/** On another thread, as screens would wait for it. */
function keyFrom(password: string, salt: string, cost: number): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    scrypt(password.normalize(), salt, KEY_BYTES, scryptOptions(cost), (error, key) =>
      error ? reject(error) : resolve(key),
    );
  });
}

export function parseGroup(text: string): Group | undefined {
  return Object.values(Group).find((group) => String(group) === text);
}

export function checkName(name: string, where = ''): void {
  if (!/^\w[\w.-]{0,31}$/.test(name))
    throw new UserError(`${where}A name is up to 32 ASCII letters, digits, dots, dashes and underscores`);
}

/** The site's accounts. The file is read at each use, so a change needs no restart. */
export class Users {
  constructor(private readonly path: string) {}

  all(): Account[] {
    if (!existsSync(this.path)) return [];
    const text = readTextFile(this.path);
    const version = Number(/^# egam users, version (\d+)/.exec(text)?.[1] ?? VERSION);
    if (version > VERSION)
      throw new UserError(`${this.path} has version ${version}, and this egam reads up to ${VERSION}`);
    return text.split('\n').flatMap((line, index) => {
      if (/^\s*(#|$)/.test(line)) return [];
      const [name = '', hash = '', groupText = '', ...keyWords] = line.trim().split(/\s+/);
      const group = parseGroup(groupText);
      if (group === undefined || !(hash === NO_PASSWORD || HASH.test(hash))) {
        throw new UserError(
          `${this.path}:${index + 1}: not a name, a hash and a group. Each line must have those three`,
        );
      }
      return [{ name, group, hash, keys: keyWords.join(' ').match(/\S+ \S+/g) ?? [] }];
    });
  }

  find(name: string): Account | undefined {
    return this.all().find((account) => account.name === name);
  }

  save(accounts: readonly Account[]): void {
    const lines = accounts.map(({ name, hash, group, keys }) => [name, hash, group, ...keys].join(' '));
    writeWhole(
      this.path,
      [`# egam users, version ${VERSION}. Change this file with "egam passwd".`, ...lines, ''].join('\n'),
      OWNER_ONLY,
    );
  }

  /** Adds accounts, or replaces those of the same names. */
  put(accounts: readonly Account[]): void {
    this.save([...new Map([...this.all(), ...accounts].map((account) => [account.name, account])).values()]);
  }

  /** Keeps whatever else `egam passwd` has done to the account while the user was typing. */
  async changePassword(name: string, old: string, password: string): Promise<void> {
    const salt = newSalt();
    const [proved, key] = await Promise.all([this.check(name, old), keyFrom(password, salt, COST)]);
    const account = this.find(name);
    if (!account || account.hash !== proved?.hash)
      throw new UserError('The account was changed meanwhile, so try again');
    this.put([{ ...account, hash: hashText(COST, salt, key) }]);
  }

  /** The account, if the password is its own. An unknown name takes as long as a wrong password. */
  async check(name: string, password: string): Promise<Account | undefined> {
    const account = this.find(name);
    const [, cost = COST, salt = '', expected] = HASH.exec(account?.hash ?? '') ?? [];
    const key = await keyFrom(password, salt, Number(cost));
    return expected !== undefined && timingSafeEqual(key, Buffer.from(expected, 'base64url')) ? account : undefined;
  }
}
