import { randomBytes, scrypt, scryptSync, timingSafeEqual } from 'node:crypto';
import { existsSync } from 'node:fs';
import { UserError } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import { writeWhole } from '../common/write-file.js';
import { Group } from './caller.js';

export interface Account {
  name: string;
  group: Group;
  /** `scrypt$<log2 N>$<salt>$<key>`, with r = 8 and p = 1. */
  hash: string;
}

const HEADER = '# egam users, version 1. Change this file with "egam passwd".';
const COST = 15;
const KEY_BYTES = 32;
const HASH = /^scrypt\$(\d|1\d)\$([\w-]+)\$([\w-]{43})$/;

const scryptOptions = (cost: number): { N: number; maxmem: number } => ({
  N: 2 ** cost,
  maxmem: 2 ** (cost + 11) + 2 ** 20,
});

export function hashPassword(password: string, cost = COST): string {
  const salt = randomBytes(16).toString('base64url');
  const key = scryptSync(password.normalize(), salt, KEY_BYTES, scryptOptions(cost));
  return `scrypt$${cost}$${salt}$${key.toString('base64url')}`;
}

export function parseGroup(text: string): Group | undefined {
  return Object.values(Group).find((group) => String(group) === text);
}

/** The site's accounts. The file is read at each use, so a change needs no restart. */
export class Users {
  constructor(private readonly path: string) {}

  all(): Account[] {
    if (!existsSync(this.path)) return [];
    const lines = readTextFile(this.path).split('\n');
    return lines.flatMap((line, index) => {
      if (/^\s*(#|$)/.test(line)) return [];
      const [name = '', hash = '', groupText = ''] = line.trim().split(/\s+/);
      const group = parseGroup(groupText);
      if (group === undefined || !HASH.test(hash))
        throw new UserError(`${this.path}:${index + 1}: not "name hash group"`);
      return [{ name, group, hash }];
    });
  }

  save(accounts: readonly Account[]): void {
    const text = [HEADER, ...accounts.map(({ name, hash, group }) => `${name} ${hash} ${group}`), ''].join('\n');
    writeWhole(this.path, text, 0o600);
  }

  /** The account, if the password is its own. An unknown name takes as long as a wrong password. */
  async check(name: string, password: string): Promise<Account | undefined> {
    const account = this.all().find((each) => each.name === name);
    const [, cost = COST, salt = '', expected = ''] = HASH.exec(account?.hash ?? '') ?? [];
    const key = await new Promise<Buffer>((resolve, reject) => {
      scrypt(password.normalize(), salt, KEY_BYTES, scryptOptions(Number(cost)), (error, derived) =>
        error ? reject(error) : resolve(derived),
      );
    });
    return account && timingSafeEqual(key, Buffer.from(expected, 'base64url')) ? account : undefined;
  }
}
