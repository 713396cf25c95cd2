// Logins that outlive their links, and terminals that lock.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setImmediate as nextTurn } from 'node:timers/promises';
import { describe, expect, it, onTestFinished } from 'vitest';
import { PortScreen } from '../../screens/frame/port-screen.js';
import { EmulatedScreen } from '../../screens/keys/emulated-screen.js';
import { abilitiesOf } from '../../src/access/abilities.js';
import { confinedFiles, ownFiles } from '../../src/access/files.js';
import { Terminal } from '../../src/access/terminal.js';
import { MINUTE_MS } from '../../src/common/units.js';
import { siteWithUsers } from '../support/ports.js';
import { scratch } from '../support/scratch.js';
import { openEngine } from '../support/site.js';

const COUNTS = Array.from({ length: 64 }, (_, channel) => channel).join('\n');

async function openSite(toml = '') {
  const site = await openEngine(siteWithUsers(toml), { inService: true });
  const { engine, timers } = site;
  const data = engine.site.dataDirectory;
  mkdirSync(data);
  for (const name of ['one.txt', 'two.txt']) writeFileSync(join(data, name), COUNTS);

  function connect({
    term = 'vt100',
    size = { columns: 80, rows: 24 },
    port = {},
    files = confinedFiles(data),
    ...more
  } = {}) {
    const emulated = new EmulatedScreen(size);
    const link = { emulated, output: '', answers: true };
    const terminal = new Terminal({ name: 'desk', console: true, ...port }, abilitiesOf({ TERM: term }), size, {
      write(text, sent) {
        link.output += text;
        void emulated.write(text);
        queueMicrotask(sent);
      },
      end() {},
    });
    emulated.emulator.onData((reply) => link.answers && terminal.emit('data', Buffer.from(reply)));
    const screen = new PortScreen({ terminal, engine, files, timers, ...more });
    onTestFinished(() => terminal.close());
    const type = async (text) => {
      terminal.emit('data', Buffer.from(text));
      do await nextTurn();
      while (screen.scene?.busy);
    };
    const sees = (text) => expect.poll(() => emulated.text().replace(/\s+/g, ' ')).toMatch(text);
    return Object.assign(link, { terminal, type, sees });
  }
  async function logIn(user = 'crew', options = {}) {
    const link = connect(options);
    await link.type(`${user}\r${user}\r`);
    return link;
  }
  const who = async () => (await site.run('WHO')).users;
  const log = async () => (await site.run('LOG 500')).entries.map(({ text }) => text).join('\n');
  return { ...site, data, connect, logIn, who, log };
}

const PHONE = { term: 'xterm', size: { columns: 50, rows: 30 }, port: { name: 'phone', console: false } };

describe('a login whose link drops', () => {
  it('is taken up with its boxes and history, at another size and with the rights of the new port', async () => {
    const { logIn, who } = await openSite();
    const desk = await logIn();
    await desk.type('ADMIN\rOPEN one.txt two.txt\r');
    desk.terminal.hungUp();
    expect(await who()).toMatchObject([
      { user: 'crew', may_intervene: false, kept_until: '2026-01-12T08:00:00+00:00' },
    ]);

    const guest = await logIn('guest');
    await guest.sees(/\[AUTOFILL\]/);
    const phone = await logIn('crew', PHONE);
    await phone.sees(/1 one .*2 two .*login that you had on desk/);
    await phone.type('\x01');
    await phone.sees('crew> OPEN one.txt two.txt');
    await phone.type('\x18 FILL 12\r');
    await phone.sees('phone is not a console');
    await phone.type(' QUIT\r');
    expect((await who()).map(({ user }) => user)).toEqual(['guest']);
  });

  it('keeps a dialog through a visit from a printing terminal, which ends by its input ending', async () => {
    const { logIn } = await openSite();
    const desk = await logIn();
    await desk.type('\x1bOQOPEN\r');
    await desk.type('tw');
    desk.terminal.hungUp();
    const paper = await logIn('crew', { term: 'dumb' });
    await paper.type('SHOW C\r');
    expect(paper.output).toContain('Manifold C');
    await paper.type('TAB SPECTRA\r');
    paper.terminal.emit('end');
    await (await logIn()).sees(/Filter \[tw .*two\.txt/);
  });

  it('never joins what is typed on the new link to half a line from the old', async () => {
    const { logIn, log } = await openSite();
    const desk = await logIn();
    await desk.type('AVOID 1');
    desk.terminal.hungUp();
    const again = await logIn();
    await again.sees('Ctrl-A brings back the line');
    await again.type('2\r');
    expect(await log()).not.toContain('AVOID');
  });

  it('reports a command that ends meanwhile, to the log and on return', async () => {
    const { logIn, timers, data, log } = await openSite();
    writeFileSync(join(data, 'slow.js'), 'sleep(300); print("all counted")');
    const desk = await logIn();
    await desk.type('RUN slow\r');
    desk.terminal.hungUp();
    timers.advance(6 * MINUTE_MS);
    await expect.poll(log).toMatch(/RUN slow ended while the link was down/);
    await (await logIn()).sees(/all counted.*RUN slow ended at 07:0\d/);
  });

  it("holds a script's question, and judges what follows by the new port", async () => {
    const { logIn, timers, data, log } = await openSite();
    writeFileSync(join(data, 'ask.js'), 'sleep(5); egam("DELETE one.txt"); egam("FILL 12")');
    const desk = await logIn();
    await desk.type('RUN ask\r');
    desk.terminal.hungUp();
    for (let minutes = 0; minutes < 10; minutes++) {
      timers.advance(MINUTE_MS);
      await expect.poll(log).toContain('the link dropped');
    }
    const phone = await logIn('crew', PHONE);
    await phone.sees('Confirm (y/n)');
    await phone.type('y');
    await phone.sees('phone is not a console');
  });

  it('still makes a fill that was timed at the console', async () => {
    const { logIn, timers, log } = await openSite();
    const desk = await logIn();
    await desk.type('AT 07:05 FILL 12\r');
    desk.terminal.hungUp();
    await logIn('crew', PHONE);
    timers.advance(6 * MINUTE_MS);
    await expect.poll(log).toMatch(/FILL 12 -> 12: filling now/);
  });

  it("does not carry the owner's reach to a port that has less, nor take one file for another", async () => {
    const { logIn, data } = await openSite();
    const home = scratch({ 'one.txt': '7\n7\n7\n' });
    const desk = await logIn('crew', { files: ownFiles(home) });
    await desk.type('OPEN one.txt\r');
    desk.terminal.hungUp();
    const phone = await logIn('crew', PHONE);
    await phone.sees('reaches only the data directory');
    await phone.type(` INFO ${home}/one.txt\r`);
    await phone.sees('outside the data directory');
    await phone.type(' OPEN one.txt\r');
    await phone.sees(/ch 0-2 .*ch 0-63/);
    await phone.type(' COPY two.txt three\r');
    await phone.sees('three.spec1');
    expect(readFileSync(join(data, 'one.txt'), 'utf8')).toBe(COUNTS);
  });

  it('ends after the time that the site sets, and is not kept at all if that is 0', async () => {
    const { logIn, timers, who, log } = await openSite('[logins]\nkeep_min = 5');
    (await logIn()).terminal.hungUp();
    timers.advance(5 * MINUTE_MS - 1);
    expect(await who()).toHaveLength(1);
    timers.advance(1);
    expect([await who(), await log()]).toEqual([[], expect.stringContaining('nobody came back to it')]);
    const other = await openSite('[logins]\nkeep_min = 0');
    (await other.logIn()).terminal.hungUp();
    expect(await other.who()).toEqual([]);
  });

  it("is one of a bounded number, in which a viewer's never pushes out the crew's", async () => {
    const { logIn, who } = await openSite('[logins]\nmost_kept = 2');
    const links = [];
    for (const user of ['guest', 'crew', 'crew', 'guest', 'crew']) links.push(await logIn(user));
    for (const { terminal } of links) terminal.hungUp();
    expect((await who()).map(({ user }) => user)).toEqual(['crew', 'crew']);
  });

  it('is also taken from a terminal that has stopped answering, but never from one that is alive', async () => {
    const { logIn, timers, who } = await openSite();
    const desk = await logIn();
    await desk.type('OPEN one.txt\r');
    await desk.sees('1 one');
    await (await logIn('crew', PHONE)).type('QUIT\r');
    expect(await who()).toMatchObject([{ port: 'desk', kept_until: null }]);
    desk.answers = false;
    await desk.type('\f');
    await nextTurn();
    timers.advance(10_000);
    await (await logIn('crew', PHONE)).sees('1 one');
    expect(await who()).toMatchObject([{ port: 'phone' }]);
  });
});

describe('a locked terminal', () => {
  it('shows the array and its alarms, takes nothing but the password, and then gives the work back', async () => {
    const { logIn, run, log, who } = await openSite();
    const desk = await logIn();
    await desk.type('OPEN one.txt\r LOCK\r');
    await run('SIM MISSING 4000');
    await desk.sees(/1 OK.*LOCKED by crew/);
    expect(await who()).toMatchObject([{ locked: true }]);
    await desk.type('AVOID 3\r');
    await desk.sees('Wrong password');
    expect([desk.emulated.text(), await log()].join()).not.toMatch(/AVOID 3|1 one/);
    await desk.type('crew\r');
    await desk.sees(/1 one .*crew>/);
  });

  it('locks a login that may open valves after the idle time, which each key starts again', async () => {
    const { logIn, timers, who } = await openSite();
    const options = { lockAfterMs: () => 10 * MINUTE_MS };
    const desk = await logIn('crew', options);
    await logIn('crew', { ...PHONE, ...options });
    await logIn('guest', options);
    const locked = async () => (await who()).map((each) => each.locked);
    timers.advance(9 * MINUTE_MS);
    await desk.type('\x18');
    timers.advance(9 * MINUTE_MS);
    expect(await locked()).toEqual([false, false, false]);
    timers.advance(MINUTE_MS);
    expect(await locked()).toEqual([true, false, false]);
  });

  it('lets somebody else log in, and keeps the locked login', async () => {
    const { logIn, who } = await openSite();
    const desk = await logIn();
    await desk.type('LOCK\r');
    await desk.type('\x04guest\rguest\r');
    await desk.sees('guest>');
    expect(await who()).toMatchObject([{ user: 'guest' }, { user: 'crew', kept_until: expect.any(String) }]);
  });

  it('works on paper, where a password that is typed ahead is not printed', async () => {
    const paper = await (await openSite()).logIn('crew', { term: 'dumb' });
    await paper.type('LOCK\rcrew\rSHOW C\r');
    await expect.poll(() => paper.output).toMatch(/LOCKED[^]*Manifold C/);
    expect(paper.output.slice(paper.output.indexOf('LOCKED'))).not.toMatch(/(: |> )crew/);
  });
});

describe('a serial terminal that is switched on late', () => {
  const SERIAL = { port: { isSerial: true } };
  const switchOffAndOn = (link) => link.emulated.emulator.reset();

  it('gets the login window at its first key, and again at Enter', async () => {
    const line = (await openSite()).connect(SERIAL);
    for (const key of ['\x18', '\r']) {
      await line.sees('login:');
      switchOffAndOn(line);
      await line.type(key);
    }
    await line.sees(/Eurogam Autofill.*login:/);
  });

  it('gets the console at the first key after a pause', async () => {
    const { logIn, timers } = await openSite();
    const line = await logIn('crew', SERIAL);
    timers.advance(31_000);
    await line.sees('07:00:3');
    switchOffAndOn(line);
    await line.type('s');
    await line.sees(/AUTOFILL.*54 OK.*crew> s/);
  });
});
