import { passwordOf } from '../alerts/mail.js';
import type { Parts } from '../parts.js';

const HIDDEN = '[hidden]';
/** Shorter parts of an address are words such as "hooks". */
const MIN_TOKEN_LENGTH = 8;

const ADDRESS = /\b([a-z][a-z\d+.-]{1,15}:\/\/)([^\s"]+)/gi;
const NAME = String.raw`(?:pass(?:word|wd|phrase)?|pwd?|secret|token|api[_-]?key|credentials?|authorization)`;
const VALUE = String.raw`(?:"[^"]*"|'[^']*'|\S+)`;
const ASSIGNED = new RegExp(String.raw`((?<![a-z])${NAME}["']?\s{0,4}[=:]\s{0,4})(?:(?:bearer|basic) )?${VALUE}`, 'gi');
const SPOKEN = new RegExp(
  String.raw`(\b(?:pass(?:word|wd|phrase)|secret|token|bearer) (?:(?:is|was) )?)${VALUE}`,
  'gi',
);

/** Long and random, or with capitals, small letters and digits all mixed. */
function looksSecret(word: string): boolean {
  if (!/\d/.test(word) || !/[a-z]/i.test(word) || /^[\d.-]+keV$/i.test(word)) return false;
  return word.length >= 24 || (word.length >= 8 && /[a-z]/.test(word) && /[A-Z]/.test(word));
}

function secretsOf({ site: { alerts, directory } }: Parts<'site'>): string[] {
  const urls = [...(alerts?.webhooks ?? []), ...(alerts?.heartbeat ? [alerts.heartbeat] : [])];
  const tokens = urls.flatMap(({ url }) => {
    const { username, password, pathname, search } = new URL(url);
    return [
      password,
      ...`${username}/${pathname}${search}`.split(/[/?&=]/).filter(({ length }) => length >= MIN_TOKEN_LENGTH),
    ];
  });
  try {
    if (alerts?.mail) tokens.push(passwordOf(alerts.mail, directory));
  } catch {
    // A password file that cannot be read has given away nothing.
  }
  return tokens.filter(Boolean).sort((a, b) => b.length - a.length);
}

/** Hides the site's secrets, all of a URL but its host, and whatever is called a password or looks like one. */
export function withoutSecrets(text: string, engine: Parts<'site'> | undefined): string {
  const known = engine ? secretsOf(engine) : [];
  return known
    .reduce((rest, secret) => rest.replaceAll(secret, HIDDEN), text)
    .replace(ADDRESS, (_, scheme: string, rest: string) => {
      const host = /^[^/?#]*/.exec(rest.slice(rest.lastIndexOf('@') + 1))?.[0] ?? '';
      return host === rest ? scheme + host : `${scheme}${host}/${HIDDEN}`;
    })
    .replace(ASSIGNED, `$1${HIDDEN}`)
    .replace(SPOKEN, `$1${HIDDEN}`)
    .replace(/[^\s"'=,:/()[\]]+/g, (word) => (looksSecret(word.replace(/\.\w{1,6}$/, '')) ? HIDDEN : word));
}
