import type { AuthContext, PublicKeyAuthContext } from 'ssh2';
import type { Caller } from '../caller.js';
import { callerOn } from '../logins.js';
import type { PortHost } from '../port-host.js';
import type { Port } from '../terminal.js';
import type { Account } from '../users.js';
import { parsePublicKey } from './keys.js';

/** `offer` means that a key would do, and the client has yet to sign with it. */
export type Verdict = Caller | 'offer' | undefined;

export async function authenticate(
  context: AuthContext,
  port: Port,
  { users, logins }: PortHost,
  gone: () => boolean,
): Promise<Verdict> {
  if (context.method === 'password') return logins.check(port, context.username, context.password, gone);
  const account = context.method === 'publickey' ? users.find(context.username) : undefined;
  return account && context.method === 'publickey' ? checkKey(context, port, account) : undefined;
}

function checkKey({ key, signature, blob, hashAlgo }: PublicKeyAuthContext, port: Port, account: Account): Verdict {
  const known = account.keys.map(parsePublicKey).find((each) => each?.getPublicSSH().equals(key.data));
  if (!known) return undefined;
  if (!signature || !blob) return 'offer';
  // Against its published type, this returns an Error when it cannot even try, and an Error is truthy.
  const verified: unknown = known.verify(blob, signature, hashAlgo);
  return verified === true ? callerOn(port, account) : undefined;
}
