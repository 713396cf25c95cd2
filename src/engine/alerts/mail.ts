import { resolve } from 'node:path';
import { getSystemErrorName } from 'node:util';
import { causeOf } from '../../common/errors.js';
import { readTextFile } from '../../common/text-file.js';
import { shortened } from '../../common/words.js';
import type { MailSettings } from '../site/alerts.js';
import type { Channel } from './channel.js';
import { bodyOf, subjectOf } from './wording.js';

const USUAL_PORTS = { starttls: 587, tls: 465, none: 25 };
const MAX_PASSWORD_BYTES = 4096;
const REFUSED: Readonly<Record<string, string>> = {
  EAUTH: 'the login',
  ETLS: 'STARTTLS',
  EENVELOPE: 'the sender or recipients',
  EMESSAGE: 'the message',
};

export function mailChannel(settings: MailSettings, directory: string): Channel {
  return {
    name: 'mail',
    send: (batch, signal) =>
      sendMail(settings, directory, { to: settings.to, subject: subjectOf(batch), text: bodyOf(batch) }, signal),
  };
}

/** Resolves to what is amiss although the mail went, if anything. */
export async function sendMail(
  settings: MailSettings,
  directory: string,
  mail: { to: string[]; subject: string; text: string },
  signal: AbortSignal,
): Promise<string | undefined> {
  const { host, from, user } = settings;
  const security = settings.security ?? (settings.port === USUAL_PORTS.tls ? 'tls' : 'starttls');
  const { createTransport } = await import('nodemailer');
  const transport = createTransport({
    host,
    port: settings.port ?? USUAL_PORTS[security],
    secure: security === 'tls',
    requireTLS: security === 'starttls',
    ignoreTLS: security === 'none',
    auth: user === undefined ? undefined : { user, pass: passwordOf(settings, directory) },
    // A server that never closes its side must not keep the process alive.
    socketCloseTimeout: 0,
  });
  const headers = { 'Auto-Submitted': 'auto-generated' };
  const { rejected } = await transport
    .sendMail({ ...mail, from, headers, signal })
    .catch((error: unknown) => Promise.reject(new Error(describeFailure(error as SmtpFailure))));
  // To try again would flood those whom it did reach.
  return rejected.length > 0 ? `the server refused ${rejected.join(', ')}` : undefined;
}

/** The file is read for each message, so that a password can change without a restart. */
export function passwordOf({ password = '', password_file }: MailSettings, directory: string): string {
  if (password_file === undefined) return password;
  const path = resolve(directory, password_file);
  const [found = '', ...more] = readTextFile(path, MAX_PASSWORD_BYTES)
    .split('\n')
    .map((line) => line.trim())
    .filter(Boolean);
  if (!found || more.length > 0) throw new Error(`${path} must hold the password alone, on one line`);
  return found;
}

interface SmtpFailure {
  code?: string;
  errno?: number;
  response?: string;
  responseCode?: number;
}

/** The server's own words are left out, as they may echo the password. */
function describeFailure(error: SmtpFailure): string {
  const { code = '', errno = 0, response, responseCode } = error;
  if (response !== undefined || code === 'EAUTH')
    return `the server refused ${REFUSED[code] ?? 'the session'} (SMTP ${responseCode ?? 'reply not understood'})`;
  return shortened(causeOf(errno < 0 ? { code: getSystemErrorName(errno), message: causeOf(error) } : error), 200);
}
