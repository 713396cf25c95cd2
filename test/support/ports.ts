import { once } from 'node:events';
import { createServer } from 'node:net';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { expect, onTestFinished } from 'vitest';
import { EmulatedScreen } from '../../screens/keys/emulated-screen.js';
import { abilitiesOf } from '../../src/access/abilities.js';
import { connectLocally, readMessages, sendMessage } from '../../src/access/local-socket.js';
import { hashPassword, Users } from '../../src/access/users.js';
import { newSite } from './site.js';

export async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await new Promise((resolve) => server.close(resolve));
  return port;
}

/** A site whose users are crew (privileged), guest (view) and away (remote login), each with its name as its password. */
export function siteWithUsers(toml = '', keys: string[] = []) {
  const directory = newSite(toml);
  const accounts = Object.entries({ crew: 1, guest: 0, away: 4 }).map(([name, group]) => ({
    name,
    group,
    hash: hashPassword(name, 4),
    keys,
  }));
  new Users(join(directory, 'users')).save(accounts);
  return directory;
}

export async function sshClient(port: number, username: string, options = {}) {
  const client = new ssh2.Client();
  onTestFinished(() => void client.destroy());
  await new Promise((resolve, reject) =>
    client
      .on('ready', resolve)
      .on('error', reject)
      .connect({ host: '127.0.0.1', port, username, password: username, ...options })
      .setNoDelay(),
  );
  const request = (method, ...args) =>
    new Promise((resolve, reject) =>
      client[method](...args, (error, result) => (error ? reject(error) : resolve(result))),
    );
  return {
    client,
    request,
    async exec(command) {
      const channel = await request('exec', command);
      const result = { stdout: '', stderr: '' };
      channel.on('data', (text) => (result.stdout += text)).stderr.on('data', (text) => (result.stderr += text));
      const [status] = await once(channel, 'close');
      return { ...result, status };
    },
    async shell({ term = 'vt100', cols = 80, rows = 24, env = {} } = {}) {
      const channel = await request('shell', { term, cols, rows }, { env });
      const emulated = new EmulatedScreen({ columns: cols, rows });
      channel.on('data', (bytes) => void emulated.write(bytes));
      emulated.emulator.onData((reply) => channel.writable && channel.write(reply));
      return { channel, emulated, sees: (text) => expect.poll(() => emulated.text()).toMatch(text) };
    },
  };
}

/** What `egam` is to the engine's socket. */
export async function localClient(directory: string, { TERM = 'vt100', size = { columns: 80, rows: 24 } } = {}) {
  const socket = await connectLocally(join(directory, 'engine.sock'));
  onTestFinished(() => void socket.destroy());
  const client = {
    socket,
    output: '',
    type: (keys) => sendMessage(socket, { type: 'keys', base64: Buffer.from(keys).toString('base64') }),
  };
  readMessages(socket, Infinity, ({ output }) => (client.output += output));
  sendMessage(socket, { type: 'attach', abilities: abilitiesOf({ TERM }), size, directory });
  return client;
}
