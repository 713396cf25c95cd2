import { StringDecoder } from 'node:string_decoder';
import ssh2, { type ClientChannel } from 'ssh2';
import { causeOf, UserError } from '../../common/errors.js';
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

function isExpected(offered: Buffer, expected: string): boolean {
  return fingerprint(offered) === expected || (parsePublicKey(expected)?.getPublicSSH().equals(offered) ?? false);
}

/**
 * Gives a terminal to a shell on the site's one remote host, and resolves when that ends. The password goes out only
 * after the host has shown the right key. `takeOver` is called when the terminal's own screen must fall silent.
 */
export function remoteLogin(
  remote: RemoteHost,
  user: string,
  password: string,
  terminal: Terminal,
  takeOver: () => void,
): Promise<void> {
  if (terminal.closed) return Promise.resolve();
  const client = new ssh2.Client();
  const { size, abilities } = terminal;
  let impostor: string | undefined;
  const hangUp = (): void => void client.destroy();
  terminal.on('close', hangUp);
  return new Promise<void>((resolve, reject) => {
    const fail = (error: unknown): void => {
      const cause = impostor ? `its key is ${impostor}, which is not the one in site.toml` : causeOf(error);
      reject(new UserError(`Cannot log in to ${remote.host}: ${cause}`));
    };
    client.on('error', fail).on('close', resolve);
    client.on('keyboard-interactive', (_name, _text, _language, prompts, answer) =>
      answer(prompts.map(() => password)),
    );
    client.on('ready', () =>
      client.shell({ term: abilities.kind, cols: size.columns, rows: size.rows }, (error, channel) => {
        if (error) {
          fail(error);
          return;
        }
        takeOver();
        join(terminal, channel, client, resolve);
      }),
    );
    const key = parsePublicKey(remote.hostKey);
    client.connect({
      host: remote.host,
      port: remote.port,
      username: remote.user ?? user,
      password,
      tryKeyboard: true,
      readyTimeout: CONNECT_WITHIN_MS,
      keepaliveInterval: CONNECT_WITHIN_MS,
      // A host has several keys, so it is asked for the kind that is known here.
      algorithms: key && { serverHostKey: key.type === 'ssh-rsa' ? ['rsa-sha2-512', 'rsa-sha2-256'] : [key.type] },
      hostVerifier(offered: Buffer) {
        if (!isExpected(offered, remote.hostKey)) impostor = fingerprint(offered);
        return impostor === undefined;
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
