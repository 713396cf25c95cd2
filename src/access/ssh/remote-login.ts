import { StringDecoder } from 'node:string_decoder';
import ssh2, { type ClientChannel, type ServerHostKeyAlgorithm } from 'ssh2';
import { causeOf, UserError } from '../../common/errors.js';
import { listed } from '../../common/words.js';
import type { Terminal } from '../terminal.js';
import { fingerprint, parsePublicKey } from './keys.js';

export interface RemoteHost {
  host: string;
  port: number;
  /** Its public key as a line of a `.pub` file, or its `SHA256:` fingerprint. */
  hostKey: string;
  /** The account there, when it is not the user's own name. */
  user?: string;
}

const CONNECT_WITHIN_MS = 20_000;

/** A host has a key of each of several types, and shows only the one that it is asked for. */
const ALGORITHMS_OF_TYPE: Readonly<Record<string, ServerHostKeyAlgorithm[]>> = {
  'ssh-ed25519': ['ssh-ed25519'],
  'ecdsa-sha2-nistp256': ['ecdsa-sha2-nistp256'],
  'ecdsa-sha2-nistp384': ['ecdsa-sha2-nistp384'],
  'ecdsa-sha2-nistp521': ['ecdsa-sha2-nistp521'],
  'ssh-rsa': ['rsa-sha2-512', 'rsa-sha2-256'],
};

/** The host has shown a key that is not the expected one, and has been sent nothing. */
class OtherKey extends Error {
  readonly type: string;

  constructor(key: Buffer) {
    super(fingerprint(key));
    this.type = key.toString('latin1', 4, 4 + key.readUInt32BE(0));
  }
}

interface Login {
  remote: RemoteHost;
  user: string;
  password: string;
  terminal: Terminal;
  takeOver: () => void;
}

/**
 * Gives a terminal to a shell on the site's one remote host, and resolves when that ends. The password goes out only
 * after the host has shown the right key. `takeOver` is called when the terminal's own screen must fall silent.
 */
export async function remoteLogin(
  remote: RemoteHost,
  user: string,
  password: string,
  terminal: Terminal,
  takeOver: () => void,
): Promise<void> {
  const refusal = (cause: string): UserError => new UserError(`Cannot log in to ${remote.host}: ${cause}`);
  const key = parsePublicKey(remote.hostKey);
  if (!key && !remote.hostKey.startsWith('SHA256:'))
    throw refusal('the host_key in site.toml is not a whole public key');
  const expected = key ? fingerprint(key.getPublicSSH()) : remote.hostKey;
  // A fingerprint does not say which type of key it is of, so each is asked for in turn.
  const types = new Set<string>(key ? [key.type] : Object.keys(ALGORITHMS_OF_TYPE));
  const shown: string[] = [];
  while (types.size > 0) {
    const algorithms = [...types].flatMap((type) => ALGORITHMS_OF_TYPE[type] ?? [type as ServerHostKeyAlgorithm]);
    // A host too old for SHA-2 is named by its fingerprint.
    if (!key && types.has('ssh-rsa')) algorithms.push('ssh-rsa');
    try {
      await connect({ remote, user, password, terminal, takeOver }, algorithms, expected);
      return;
    } catch (error) {
      if (causeOf(error).includes('no matching host key format')) break;
      if (!(error instanceof OtherKey)) throw refusal(causeOf(error));
      shown.push(`${error.type} ${error.message}`);
      if (!types.delete(error.type)) break;
    }
  }
  if (shown.length === 0)
    throw refusal(
      key ? `it offers no ${key.type} key to compare with site.toml's` : 'it offers no key that egam can check',
    );
  throw refusal(
    shown.length === 1
      ? `its key is not the one in site.toml: it has ${shown.join()}`
      : `none of its keys is the one in site.toml: it has ${listed(shown, 'and')}`,
  );
}

function connect(
  { remote, user, password, terminal, takeOver }: Login,
  serverHostKey: ServerHostKeyAlgorithm[],
  expected: string,
): Promise<void> {
  if (terminal.closed) return Promise.resolve();
  const client = new ssh2.Client();
  const { size, abilities } = terminal;
  const hangUp = (): void => void client.destroy();
  terminal.on('close', hangUp);
  return new Promise<void>((resolve, reject) => {
    client.on('error', reject).on('close', resolve);
    client.on('keyboard-interactive', (_name, _text, _language, prompts, answer) =>
      answer(prompts.map(() => password)),
    );
    client.on('ready', () =>
      client.shell({ term: abilities.kind, cols: size.columns, rows: size.rows }, (error, channel) => {
        if (error) {
          reject(error);
          return;
        }
        takeOver();
        join(terminal, channel, client, resolve);
      }),
    );
    client.connect({
      host: remote.host,
      port: remote.port,
      username: remote.user ?? user,
      password,
      tryKeyboard: true,
      readyTimeout: CONNECT_WITHIN_MS,
      keepaliveInterval: CONNECT_WITHIN_MS,
      algorithms: { serverHostKey },
      hostVerifier(offered: Buffer) {
        if (fingerprint(offered) === expected) return true;
        reject(new OtherKey(offered));
        return false;
      },
    });
  }).finally(() => {
    terminal.off('close', hangUp);
    client.end();
  });
}

function join(terminal: Terminal, channel: ClientChannel, client: ssh2.Client, ended: () => void): void {
  const utf8 = new StringDecoder('utf8');
  const type = (bytes: Uint8Array): void => {
    if (!channel.writableNeedDrain) channel.write(bytes);
  };
  const resize = (): void => channel.setWindow(terminal.size.rows, terminal.size.columns, 0, 0);
  const part = (): void => {
    terminal.off('data', type).off('resize', resize);
    ended();
  };
  terminal.on('data', type).on('resize', resize);
  channel.on('data', (bytes: Buffer) => {
    channel.pause();
    terminal.write(utf8.write(bytes), () => channel.resume());
  });
  channel.on('close', part).on('error', part);
  client.on('close', part).on('error', part);
}
