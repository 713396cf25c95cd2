import { describe, expect, it } from 'vitest';
import { inline } from '../../../src/engine/controller-link.js';
import { readSite } from '../../../src/engine/site/site.js';
import {
  FAULTS_AT_ONCE,
  ownAlarms,
  hookTable,
  mailServer,
  mailTable,
  openEngine,
  silentServer,
  siteWith,
  webServer,
} from './support.js';

const refuse = (reply) => reply.writeHead(503).end('s3cret-token');

async function underfill({ run, advance, engine }) {
  for (const line of ['UNAVOID 12', 'SIM ICE 12', 'FILL 12']) await run(line);
  for (let second = 0; second < 1800 && engine.autofill.systemState !== 'FILL_ERR'; second++) advance(1);
  advance(20);
}

describe('an alert', () => {
  it('goes from a simulated underfull to the mail and the webhook', async () => {
    const [smtp, web] = [await mailServer(), await webServer()];
    const lab = await openEngine(
      siteWith(`${FAULTS_AT_ONCE}site_name = "Hall 2"\n${mailTable(smtp.port)}${hookTable(web)}`),
    );
    await underfill(lab);
    await lab.delivered();
    const [{ to, head, text }] = smtp.mails;
    expect(to).toEqual(['crew@example.org', 'boss@example.org']);
    expect(head).toMatch(/^Subject: SIMULATED Hall 2 FILL_ERR: position 12: underfull at 10:0\d/m);
    expect(text).toContain(lab.engine.store.fills({ position: 12 })[0].reason);
    expect(text).toContain('Look at: ice in the pipe or detector; empty dewar');
    expect(text).toMatch(/Time: +2026-01-12 10:\d\d \(UTC\+01:00\)/);
    expect(web.requests).toMatchObject([
      {
        method: 'POST',
        body: { version: 1, simulated: true, state: 'FILL_ERR', raised: [{ kind: 'UNDERFULL', positions: [12] }] },
      },
    ]);
    expect(web.requests[0].body.text).toContain(text.trim());
  });

  it.each([
    ['CLEAR 12', 'is recorded as UNDERFULL'],
    ['AVOID 12', 'AVOIDED, so it gets no fills'],
    ['FILL 12', 'its outcome is not yet known'],
  ])('does not pass off %s as a good fill', async (command, truth) => {
    const web = await webServer();
    const lab = await openEngine(siteWith(FAULTS_AT_ONCE + hookTable(web)));
    await underfill(lab);
    await lab.delivered();
    await lab.run(command);
    for (let second = 0; second < 600 && lab.engine.autofill.systemState === 'FILL_ERR'; second++) lab.advance(1);
    lab.advance(20);
    await lab.delivered();
    expect(web.requests[1].body.text).toMatch(/no longer raised: position 12: underfull[^]*no proof of a good fill/);
    expect(web.requests[1].body.text.split('\n')[0]).not.toContain('OK');
    expect(web.requests[1].body.cleared[0].now).toContain(truth);
  });

  it('backs off on one channel while another works, warns, and keeps the token to itself', async () => {
    const [bad, good] = [await webServer(refuse), await webServer()];
    const lab = await openEngine(siteWith(FAULTS_AT_ONCE + hookTable(bad) + hookTable(good)));
    const retryMs = () => lab.engine.store.records.get('alerts').outboxes['webhook 1'].retryMs;
    await underfill(lab);
    await expect.poll(() => lab.run('ALERT')).toBe('Alerts go by webhook 1 (1 waiting: HTTP 503), webhook 2.');
    const retriesMs = [retryMs()];
    for (const [index, seconds] of [15, 30].entries()) {
      lab.advance(seconds);
      await expect.poll(() => bad.requests.length).toBe(index + 2);
      retriesMs.push(retryMs());
    }
    expect([retriesMs[1] - retriesMs[0], retriesMs[2] - retriesMs[1]]).toEqual([30_000, 60_000]);
    lab.advance(1);
    expect(ownAlarms(lab.engine)).toEqual(['alerts by webhook 1 cannot be delivered']);
    bad.respond = (reply) => reply.end();
    lab.advance(60);
    await lab.delivered();
    lab.advance(600);
    expect(ownAlarms(lab.engine)).toEqual([]);
    expect([bad.requests.length, good.requests.length]).toEqual([4, 1]);
    expect(JSON.stringify([lab.engine.logbook.latest(100), [...lab.engine.store.records]])).not.toContain('s3cret');
  });

  it('survives a restart, and goes in one message with the news of the stop', async () => {
    const web = await webServer(refuse);
    const site = siteWith(FAULTS_AT_ONCE + hookTable(web));
    const first = await openEngine(site);
    await underfill(first);
    await first.engine.stop('SIGTERM');
    [web.respond, web.requests] = [(reply) => reply.end(), []];
    const second = await openEngine(site);
    second.advance(20);
    await second.delivered();
    const all = web.requests.flatMap(({ body }) => [...body.earlier, body]);
    expect(all.map(({ event }) => event)).toEqual(['alarms', 'stopping', 'started']);
    expect(web.requests[0].body.text).toMatch(
      /stopping \(SIGTERM\)\. No detector is filled[^]*Delayed message.*underfull/,
    );
  });

  it('keeps the latest 20 through an outage, and says how many it lost', async () => {
    const web = await webServer(refuse);
    const lab = await openEngine(siteWith(`${FAULTS_AT_ONCE}gather_s = 0\n${hookTable(web)}`));
    for (let round = 0; round < 12; round++) {
      for (const line of ['SIM FAILED 0400', 'SIM MEND']) {
        await lab.run(line);
        lab.advance(1);
      }
    }
    await expect.poll(() => web.requests.at(-1)?.body.dropped).toBe(4);
    web.respond = (reply) => reply.end();
    await lab.run('ALERT TEST');
    await lab.delivered();
    const { body } = web.requests.findLast(({ body }) => body.event !== 'test');
    expect([body.earlier.length, body.dropped]).toEqual([19, 4]);
  });

  it('gives up on servers that say nothing, and they cannot hold up a stop', async () => {
    const { port, sockets } = await silentServer();
    const lab = await openEngine(siteWith(mailTable(port) + hookTable({ url: `http://127.0.0.1:${port}/` })));
    const tested = lab.run('ALERT TEST');
    await expect.poll(() => sockets.length).toBe(2);
    lab.advance(20);
    await expect(tested).rejects.toThrow(
      'mail: FAILED, no answer within 20 s; webhook 1: FAILED, no answer within 20 s',
    );
    await lab.engine.stop('SIGTERM');
    await expect.poll(() => sockets.map((socket) => socket.destroyed)).toEqual([true, true, true, true]);
  });

  it('follows no redirect, and does not wait for an endless reply', async () => {
    const target = await webServer();
    const moved = await webServer((reply) => reply.writeHead(307, { location: target.url }).end());
    const endless = await webServer((reply) => reply.write('and so on'));
    const { run } = await openEngine(siteWith(hookTable(moved) + hookTable(endless)));
    await expect(run('ALERT TEST')).rejects.toThrow('HTTP 307, a redirect, which is not followed; webhook 2: sent');
    expect(target.requests).toEqual([]);
  });

  it('keeps a name from becoming a header or markup', async () => {
    const [smtp, web] = [await mailServer(), await webServer()];
    const name = String.raw`site_name = "A\r\nBcc: x@example.org\r\n<!here> [a](http://example.org) *b* _c_"`;
    const { run } = await openEngine(siteWith(`[alerts]\n${name}\n${mailTable(smtp.port)}${hookTable(web)}`));
    expect(await run('ALERT TEST')).toBe('Test by mail: sent; webhook 1: sent.');
    expect(smtp.mails[0].head + smtp.mails[0].text).not.toMatch(/^Bcc/m);
    expect(web.requests[0].body.text).toContain('＜!here＞ ［a］(http：//example.org) ＊b＊ ＿c＿');
    expect(web.requests[0].body.text).not.toMatch(/[<@[*]/);
  });
});

describe('mail', () => {
  const login = 'user = "egam"\npassword_file = "secret"';
  const onAuth = ({ password }, _, done) =>
    password === 'hunter2' ? done(null, { user: 'egam' }) : done(new Error(`${password} is wrong`));

  it.each([
    ['\ufeffhunter2\r\n', /^Test by mail: sent\.$/],
    ['hunter3\n', /FAILED, the server refused the login \(SMTP 535\)$/],
    ['egam\nhunter2\n', /secret must hold the password alone, on one line$/],
  ])('logs in with a password file of %j', async (secret, result) => {
    const { port } = await mailServer({ authOptional: false, onAuth });
    const { run, engine } = await openEngine(siteWith(mailTable(port, `security = "none"\n${login}`), { secret }));
    expect(await run('ALERT TEST').catch((error) => error.message)).toMatch(result);
    expect(JSON.stringify(engine.logbook.latest(20))).not.toContain('hunter');
  });

  it.each([
    [['STARTTLS'], /refused STARTTLS/],
    [[], /certificate/],
  ])('sends no password without sound encryption, unless told to (disabled: %j)', async (disabledCommands, cause) => {
    const logins = [];
    const { port } = await mailServer({
      disabledCommands,
      onAuth: (auth, _, done) => done(null, { user: logins.push(auth) }),
    });
    const { run } = await openEngine(siteWith(mailTable(port, login), { secret: 'hunter2' }));
    await expect(run('ALERT TEST')).rejects.toThrow(cause);
    expect(logins).toEqual([]);
  });

  it('warns of a recipient whom the server refuses', async () => {
    const { port } = await mailServer({
      onRcptTo: ({ address }, _, done) => done(address.startsWith('boss') ? new Error('gone') : null),
    });
    const { run, advance, engine } = await openEngine(siteWith(mailTable(port)));
    await expect(run('ALERT TEST')).rejects.toThrow('sent, but the server refused boss@example.org');
    advance(1);
    expect(ownAlarms(engine)).toEqual(['alerts by mail do not reach everyone']);
  });
});

describe('the heartbeat', () => {
  it('beats while the controller reports, and not once it hangs or is DOWN', async () => {
    const web = await webServer();
    let hung = false;
    const hanging = (timers) => (options, listener) =>
      inline(timers)(options, { ...listener, report: (report) => hung || listener.report(report) });
    const lab = await openEngine(siteWith(`[alerts.heartbeat]\nurl = "${web.url}"\nperiod_s = 5`), hanging);
    await expect.poll(() => (lab.advance(1), web.requests.length)).toBeGreaterThanOrEqual(2);
    expect(web.requests[0]).toMatchObject({ method: 'GET', url: '/hook/s3cret-token' });
    hung = true;
    lab.advance(2.25);
    hung = false;
    expect(lab.engine.autofill.systemState).not.toBe('DOWN');
    await expect(lab.run('ALERT TEST')).rejects.toThrow('held back');
    lab.advance(1);
    expect(await lab.run('ALERT TEST')).toBe('Test by heartbeat: sent.');
    lab.engine.autofill.board.update([
      { kind: 'CARD', state: 'DOWN', positions: [], subject: '0400', text: 'out', causes: [] },
    ]);
    await expect(lab.run('ALERT TEST')).rejects.toThrow('held back');
  });
});

describe('the settings', () => {
  it('send nothing unless they are there', async () => {
    const { run, engine } = await openEngine(siteWith(''));
    expect(await run('ALERT')).toBe('No alerts are sent: site.toml has no [alerts] table.');
    await expect(run('ALERT TEST')).rejects.toThrow('no [alerts] table');
    expect(engine.store.records.has('alerts')).toBe(false);
  });

  it.each([
    ['[alerts]', /alerts: give mail, webhooks or heartbeat, or say enabled = false$/],
    [`[alerts]\nenabled = false\n${mailTable(25)}`, /alerts.enabled: false says that there is no mail/],
    [hookTable({ url: 'ftp://example.org/s3cret' }), /no\. 1\.url: not an http:\/\/ or https:\/\/ address$/],
    [
      mailTable(25, 'user = "egam"'),
      /give user together with either password or password_file, or leave all three out$/,
    ],
    [mailTable(25).replace('boss@', String.raw`a\r\nBcc: b@`), /to no\. 2: not a bare address/],
    ['[metrics]', /metrics\.port is missing$/],
  ])('refuse %j', (toml, error) => {
    expect(() => readSite(siteWith(toml))).toThrow(error);
  });
});

describe('exceptions and news of the data', () => {
  it('sends a critical EXCEPTION, and no milder one', async () => {
    const web = await webServer();
    const { advance, run, delivered } = await openEngine(siteWith(hookTable(web)));
    await run('EXCEPTION error the kettle is empty');
    for (let time = 0; time < 3; time++) await run('EXCEPTION critical target too hot source=target');
    advance(30);
    await delivered();
    expect(web.requests.map(({ body }) => body)).toMatchObject([
      { raised: [{ kind: 'EXCEPTION', text: 'exception from target: target too hot', times: 3 }], cleared: [] },
    ]);
  });

  it('leaves the subject to a fill alarm that is still waiting to be delivered', async () => {
    const web = await webServer((reply) => reply.writeHead(500).end());
    const { advance, run, delivered, engine } = await openEngine(siteWith(hookTable(web)));
    await run('SIM MISSING 0400');
    advance(60);
    await expect.poll(() => engine.alerts.status().channels[0].trouble).not.toBeNull();
    web.respond = (reply) => reply.end();
    await run('EXCEPTION critical no beam');
    advance(30);
    await delivered();
    const { raised, earlier } = web.requests.at(-1).body;
    expect([raised[0].kind, earlier.map((each) => each.raised[0].kind)]).toEqual(['CARD', ['EXCEPTION']]);
  });
});
