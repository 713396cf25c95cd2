import { causeOf, errorCode } from '../../common/errors.js';
import { packageVersion } from '../../common/package.js';
import { shortened } from '../../common/words.js';
import type { AlertBatch, Channel } from './channel.js';
import { bodyOf, subjectOf } from './wording.js';

const BODY_VERSION = 1;
/** Chat services refuse or cut long messages. The other fields are whole. */
const MAX_TEXT_LENGTH = 3900;
const FULL_WIDTH_OFFSET = 0xfee0;
const MARKUP = /[<>&@[\]*`~|#\\]|(?<![a-z\d])_|_(?![a-z\d])|:(?=\/\/)|(?<=www)\./gi;

/** Chat services share no way to escape links, mentions and emphasis, so their signs become full-width look-alikes. */
function withoutMarkup(text: string): string {
  return text.replace(MARKUP, (sign) => String.fromCharCode(sign.charCodeAt(0) + FULL_WIDTH_OFFSET));
}

export function webhookChannel(name: string, url: string): Channel {
  return { name, send: (batch, signal) => call(url, signal, JSON.stringify(webhookBody(batch))) };
}

function webhookBody(batch: AlertBatch): object {
  const text = shortened(withoutMarkup(`${subjectOf(batch)}\n\n${bodyOf(batch)}`), MAX_TEXT_LENGTH);
  return { version: BODY_VERSION, text, ...batch.latest, earlier: batch.earlier, dropped: batch.dropped };
}

/** GET, or POST if there is JSON. Only the status of the reply is read, and no error quotes any part of the URL. */
export async function call(address: string, signal: AbortSignal, json?: string): Promise<undefined> {
  const url = new URL(address);
  const { request } = await (url.protocol === 'https:' ? import('node:https') : import('node:http'));
  const headers = { 'user-agent': `egam/${packageVersion()}`, ...(json && { 'content-type': 'application/json' }) };
  const status = await new Promise<number>((resolve, reject) => {
    request(url, { method: json ? 'POST' : 'GET', headers, signal, agent: false }, (reply) => {
      resolve(reply.statusCode ?? 0);
      reply.destroy();
    })
      .on('error', reject)
      .on('close', () => reject(new Error('closed')))
      .end(json);
  }).catch((error: unknown) => {
    const code = errorCode(error) ?? 'the request failed';
    throw new Error(causeOf({ code, message: code === 'ENOTFOUND' ? 'no such host' : code }));
  });
  if (status >= 300 && status < 400) throw new Error(`HTTP ${status}, a redirect, which is not followed`);
  if (status < 200 || status >= 400) throw new Error(`HTTP ${status}`);
}
