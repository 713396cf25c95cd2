import { Group, isViewer } from '../access/caller.js';
import { unsupportedKey } from '../access/ssh/key-lines.js';
import { firstGuesses, whyUnfit } from '../access/trivial-password.js';
import { type Account, checkName, hashPassword, NO_PASSWORD, parseGroup, Users } from '../access/users.js';
import { UserError } from '../common/errors.js';
import { readTextFile } from '../common/text-file.js';
import { counted } from '../common/words.js';
import { findWorkDirectory, workFile } from '../engine/site/paths.js';
import { askSecret } from './ask.js';
import { printReport } from './output.js';
import { asUsage, UsageError } from './usage-error.js';

export interface PasswdOptions {
  work?: string;
  json?: boolean;
  group?: string;
  key?: string;
  remove?: boolean;
  import?: string;
}

const GROUPS = '0 (view), 1 (privileged), 2 (operator), 3 (script shell) or 4 (remote login)';

export async function passwd(name: string | undefined, options: PasswdOptions): Promise<void> {
  const users = new Users(workFile(findWorkDirectory(options.work), 'users'));
  if (options.import !== undefined && name !== undefined) throw new UsageError('--import takes no name');
  let text;
  if (options.import !== undefined) text = importPlainFile(users, options.import);
  else if (name !== undefined) text = options.remove ? remove(users, name) : await change(users, name, options);
  else if (options.remove ?? options.group ?? options.key) throw new UsageError('Give the name of the user');
  const accounts = users
    .all()
    .map(({ name, group, hash, keys }) => ({ name, group, password: hash !== NO_PASSWORD, keys: keys.length }));
  const listing = accounts.map(
    (each) => `${each.name}  group ${each.group}  ${each.password ? 'a' : 'no'} password  ${counted(each.keys, 'key')}`,
  );
  const result = { text: text ?? (listing.join('\n') || 'There are no users.'), users: accounts };
  await printReport({ view: 'text', result }, options.json);
}

function remove(users: Users, name: string): string {
  if (!users.find(name)) throw new UserError(`There is no user ${name}`);
  users.save(users.all().filter((account) => account.name !== name));
  return `Removed ${name}.`;
}

/** A group or a key alone leaves the password of a known user as it is. A new user needs a password or a key. */
async function change(users: Users, name: string, options: PasswdOptions): Promise<string> {
  asUsage(() => checkName(name));
  const old = users.find(name);
  const group = options.group === undefined ? (old?.group ?? Group.view) : parseGroup(options.group);
  if (group === undefined) throw new UsageError(`The group must be ${GROUPS}, not "${options.group ?? ''}"`);
  const keys = options.key === undefined ? (old?.keys ?? []) : await readKeys(options.key);
  const keepsPassword = options.key !== undefined || (old !== undefined && options.group !== undefined);
  const hash = keepsPassword ? (old?.hash ?? NO_PASSWORD) : hashFor(await newPassword(name), name, group);
  for (const guess of keepsPassword && old && isViewer(old) && !isViewer({ group }) ? firstGuesses(name) : []) {
    if (await users.check(name, guess))
      throw new UserError(
        `${name} has a trivial password: set a better one before you move the account to group ${group}`,
      );
  }
  users.put([{ name, group, hash, keys }]);
  return `${old ? 'Changed' : 'Added'} ${name}, in group ${group}.`;
}

function hashFor(password: string, name: string, group: Group, where = ''): string {
  const why = whyUnfit(password, { name, group });
  if (why === undefined) return hashPassword(password);
  throw new UserError(`${where}${why}. Nothing was changed`);
}

async function newPassword(name: string): Promise<string> {
  const password = await askSecret(`New password for ${name}: `);
  if (password === '') throw new UserError('The password is empty, so nothing was changed');
  if (process.stdin.isTTY && (await askSecret('Again: ')) !== password)
    throw new UserError('The two passwords differ, so nothing was changed');
  return password;
}

/** The lines of a file that are neither blank nor comments, each with its place for a message. */
function linesOf(path: string): { text: string; where: string }[] {
  const lines = readTextFile(path).split('\n');
  return lines
    .map((line, index) => ({ text: line.trim(), where: `${path}:${index + 1}` }))
    .filter(({ text }) => !/^(#|$)/.test(text));
}

async function readKeys(path: string): Promise<string[]> {
  const { parsePublicKey } = await import('../access/ssh/keys.js');
  return linesOf(path).map(({ text, where }) => {
    const unsupported = unsupportedKey(text);
    if (unsupported) throw new UserError(`${where}: ${unsupported}`);
    if (!parsePublicKey(text))
      throw new UserError(`${where}: not a public key such as "ssh-ed25519 AAAA...", with no options before it`);
    return text.split(/\s+/, 2).join(' ');
  });
}

/** The original's `passwd` has a line of "name password group" for each user. It is taken whole or not at all. */
function importPlainFile(users: Users, path: string): string {
  const names = new Set<string>();
  const accounts = linesOf(path).map(({ text, where }): Account => {
    const [name = '', password = '', groupText = '', ...more] = text.split(/\s+/);
    const group = parseGroup(groupText);
    if (group === undefined || more.length > 0)
      throw new UserError(`${where}: write a name, a password and a group of ${GROUPS}`);
    checkName(name, `${where}: `);
    if (names.has(name)) throw new UserError(`${where}: ${name} is given twice`);
    names.add(name);
    return { name, group, hash: hashFor(password, name, group, `${where}: `), keys: users.find(name)?.keys ?? [] };
  });
  if (accounts.length === 0) throw new UserError(`${path} has no users`);
  users.put(accounts);
  return `Imported ${counted(accounts.length, 'user')}. ${path} still has their passwords in the clear, so delete it.`;
}
