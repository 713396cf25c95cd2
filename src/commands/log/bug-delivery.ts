import { randomBytes } from 'node:crypto';
import { UserError } from '../../common/errors.js';
import { shortened } from '../../common/words.js';
import { OWNER_ONLY } from '../../common/write-file.js';
import { AlertSender, type Delivery } from '../../engine/alerts/channel.js';
import { sendMail } from '../../engine/alerts/mail.js';
import { withoutSecrets } from '../../engine/log/secrets.js';
import { databaseOf } from '../../workspace/database/open.js';
import { addEntry } from '../../workspace/log/streams.js';
import type { Context } from '../core/context.js';
import { bugReport } from './bug-report.js';

const MAX_SUBJECT_LENGTH = 120;

/** Where the user's files begin, or failing that in the work directory. Returns how to find it. */
async function write(name: string, report: string, context: Context): Promise<string> {
  const { files, engine } = context;
  try {
    await databaseOf(context).writeFile(files.resolve(name), report, { mode: OWNER_ONLY });
    return name;
  } catch (error) {
    if (!engine || !(error instanceof UserError)) throw error;
    return engine.keepBugReport(name, report);
  }
}

async function mail(subject: string, text: string, { engine, signal }: Context): Promise<Delivery> {
  const alerts = engine?.site.alerts;
  const settings = alerts?.mail;
  if (!engine || !settings) return { delivered: false, trouble: undefined };
  const letter = { to: settings.bugs_to ?? settings.to, subject, text };
  return new AlertSender(engine.timers, alerts.timeout_s).deliver((late) =>
    sendMail(settings, engine.site.directory, letter, AbortSignal.any([late, signal])),
  );
}

/** `typed` has no control characters, so it cannot end the subject and begin another header. */
export async function fileBug(
  typed: string,
  context: Context,
): Promise<{ file: string; mailed: boolean; trouble: string | undefined }> {
  const complaint = withoutSecrets(typed, context.engine);
  const atMs = context.engine?.autofill.nowMs() ?? Date.now();
  const report = bugReport(complaint, atMs, context);
  const day = new Date(atMs).toISOString().slice(0, 10);
  const file = await write(`egam-bug-${day}-${randomBytes(3).toString('hex')}.txt`, report, context);
  addEntry(context, 'logbook', 'bug', [`${complaint} (${file})`]);
  const { delivered, trouble } = await mail(shortened(`egam bug: ${complaint}`, MAX_SUBJECT_LENGTH), report, context);
  return { file, mailed: delivered, trouble };
}
