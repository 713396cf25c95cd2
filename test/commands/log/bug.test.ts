import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { defineCommand } from '../../../src/commands/core/command.js';
import { explainFailure } from '../../../src/commands/core/explain-failure.js';
import { withoutSecrets } from '../../../src/engine/log/secrets.js';
import { mailServer, mailTable } from '../../engine/alerts/support.js';
import { newSite, openEngine } from '../../support/site.js';

const broken = defineCommand({
  spelling: 'BROKEN',
  menus: ['LOG'],
  summary: '',
  params: {},
  run: () => JSON.parse('{'),
});
const failure = (run, line) => run(line).then(expect.unreachable, (error) => error);

it.each([
  ['see https://ann:pw@chat.example.org/hooks/abc?k=1 now', 'see https://chat.example.org/[hidden] now'],
  ['password=open token: "a b" DB_PASS=x', 'password=[hidden] token: [hidden] DB_PASS=[hidden]'],
  ['my password is swordfish', 'my password is [hidden]'],
  ['Authorization: Bearer abc', 'Authorization: [hidden]'],
  ['OPEN Tr0ub4dor&3 0123456789abcdef0123456789abcdef', 'OPEN [hidden] [hidden]'],
  ['FIT run61/ge01.Spe 1170-1176keV bypass=1', 'FIT run61/ge01.Spe 1170-1176keV bypass=1'],
])('of %s keeps %s', (typed, kept) => expect(withoutSecrets(typed, undefined)).toBe(kept));

it('logs a malfunction, and not a mistake', async () => {
  const { run, context } = await openEngine();
  context.workspace.defined.set('BROKEN', { command: broken });
  await failure(run, 'SHOW 999');
  expect(explainFailure(await failure(run, 'BROKEN'), 'BROKEN', context).text).toContain('BUG reports it');
  expect((await run('LOG failed')).entries).toMatchObject([
    { kind: 'malfunction', text: expect.stringMatching(/^BROKEN failed/) },
  ]);
});

it('writes and mails a report with the stack, and with no secret or forged header', async () => {
  const { mails, port } = await mailServer({ onAuth: (_, __, done) => done(null, { user: 'egam' }) });
  const directory = newSite(
    mailTable(port, 'security = "none"\nuser = "egam"\npassword_file = "pw"\nbugs_to = "dev@example.org"'),
  );
  writeFileSync(join(directory, 'pw'), 'marmalade\n');
  const { run, context } = await openEngine(directory);
  context.workspace.defined.set('BROKEN', { command: broken });
  await run('SHOW 12', 'NOTE the door code is swordfish');
  for (const line of ['BROKEN', 'INFO marmalade', 'opensesame']) await failure(run, line);
  const { file, mailed } = await run('BUG "it broke\r\nBcc: spy@example.org" marmalade');
  const report = readFileSync(join(directory, file), 'utf8');
  expect(report).toMatch(/Last malfunction\n.*BROKEN[^]* at .*test\/commands\/log\/bug.test.ts[^]*SHOW 12\n/);
  expect(report).toContain(`Node ${process.versions.node}`);
  expect(report).toMatch(/better-sqlite3 12\./);
  const mail = mails.find(({ head }) => head.includes('egam bug'));
  expect([mailed, mail.to]).toEqual([true, ['dev@example.org']]);
  expect(mail.head).not.toMatch(/^Bcc/m);
  expect(mail.text).toContain('Recent commands');
  expect(JSON.stringify([report, mail, await run('LOG kind=bug')])).not.toMatch(/marmalade|swordfish|opensesame/);
});

it('keeps the file when the mail is refused, and rations reports', async () => {
  const { port } = await mailServer({ onMailFrom: (_, __, done) => done(new Error('no')) });
  const { run } = await openEngine(newSite(mailTable(port)));
  const answers = await Promise.all([1, 2, 3, 4, 5].map((count) => run(`BUG number ${count}`)));
  expect(answers[0]).toMatchObject({
    mailed: false,
    message: expect.stringContaining('could not be mailed (the server refused'),
  });
  await expect(run('BUG again')).rejects.toThrow('several reports');
});

it('works with no engine', async () => {
  const { run, context, directory } = await openEngine();
  context.engine = undefined;
  await failure(run, 'INFO absent');
  const { file } = await run('BUG it should be there');
  expect(readFileSync(join(directory, file), 'utf8')).toMatch(
    /No site is open[^]*Last error\n.*INFO absent.*\n.*absent/,
  );
});

it("remembers each user's mode over a restart", async () => {
  const first = await openEngine();
  Object.assign(first.context.workspace, { hasScreen: true });
  await first.run('MODE NOVICE');
  await first.engine.stop('restart');
  const { run, context } = await openEngine(first.directory);
  const error = await failure(run, 'NOTE');
  expect(explainFailure(error, 'NOTE', context).syntax).toMatch(/Write a note.*\nExample: NOTE Beam.*\nHELP NOTE/);
  const other = { ...context, caller: { ...context.caller, user: 'other' } };
  expect(explainFailure(error, 'NOTE', other)).toEqual({ text: 'Missing text', syntax: 'NOTE text...' });
});
