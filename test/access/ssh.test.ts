import { once } from 'node:events';
import { readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import ssh2 from 'ssh2';
import { describe, expect, it, onTestFinished } from 'vitest';
import { fingerprint, newKeyPair, parsePublicKey } from '../../src/access/ssh/keys.js';
import { SSH_LIMITS } from '../../src/access/ssh/server.js';
import { openPorts } from '../../src/cli/ports.js';
import { freePort, siteWithUsers, sshClient } from '../support/ports.js';
import { openEngine } from '../support/site.js';

async function sshSite(toml = '', keys = []) {
  const port = await freePort();
  const site = await openEngine(siteWithUsers(`[ssh]\nport = ${port}\n${toml}`, keys));
  onTestFinished(await openPorts(site.engine));
  return { ...site, port, as: (user, options) => sshClient(port, user, options) };
}

describe('logging in', () => {
  it('takes a password or a listed key, and nothing else', async () => {
    const [listed, other] = [newKeyPair(), newKeyPair()];
    const { as, run } = await sshSite('', [listed.public]);
    await as('crew');
    await as('crew', { password: undefined, privateKey: listed.private });
    await expect(as('crew', { password: undefined, privateKey: other.private })).rejects.toThrow('authentication');
    await expect(as('hunter2', { password: 'x' })).rejects.toThrow('authentication');
    expect((await run('LOG')).entries[0]).toMatchObject({ kind: 'refused', user: '(unknown)', port: 'ssh 127.0.0.1' });
  });

  it("refuses a listed key with another key's signature", async () => {
    const [listed, other] = [newKeyPair(), newKeyPair()];
    const { as } = await sshSite('', [listed.public]);
    const key = ssh2.utils.parseKey(other.private);
    key.getPublicSSH = () => parsePublicKey(listed.public).getPublicSSH();
    await expect(
      as('crew', { password: undefined, authHandler: [{ type: 'publickey', username: 'crew', key }] }),
    ).rejects.toThrow('authentication');
  });

  it('keeps one private host key', async () => {
    const { as, directory } = await sshSite();
    let offered;
    await as('crew', { hostVerifier: (key) => Boolean((offered = key)) });
    expect(parsePublicKey(readFileSync(join(directory, 'ssh_host_key.pub'), 'utf8')).getPublicSSH()).toEqual(offered);
    expect(statSync(join(directory, 'ssh_host_key')).mode & 0o777).toBe(0o600);
  });

  it('turns away connections past the limit, and recovers', async () => {
    const { port, as } = await sshSite();
    const idlers = [];
    for (let count = 0; count < SSH_LIMITS.notLoggedIn; count++) {
      idlers.push(connect(port, '127.0.0.1'));
      await once(idlers.at(-1), 'data');
    }
    await expect(as('crew')).rejects.toThrow();
    for (const socket of idlers) socket.destroy();
    await expect.poll(() => as('crew').then(Boolean)).toBe(true);
  });

  it('is a warning, and no more, when the port is taken', async () => {
    const squatter = createServer().listen(0, '127.0.0.1');
    onTestFinished(() => void squatter.close());
    await once(squatter, 'listening');
    const { engine, run, timers } = await openEngine(siteWithUsers(`[ssh]\nport = ${squatter.address().port}`), {
      inService: true,
    });
    onTestFinished(await openPorts(engine));
    timers.advance(1000);
    expect(await run('SHOW')).toMatchObject({
      state: 'WARNING',
      alarms: [{ text: expect.stringContaining('the address is in use') }],
    });
  });
});

describe('a session', () => {
  it('has a screen of its own, with its size and abilities, over the one engine', async () => {
    const { as, run } = await sshSite('console = true');
    const crew = await (await as('crew')).shell();
    const guest = await (
      await as('guest')
    ).shell({ term: 'xterm-kitty', cols: 120, rows: 40, env: { LANG: 'en_GB.UTF-8' } });
    crew.channel.write('unavoid 12\rwho\r');
    await crew.sees(/crew +1 +ssh 127.0.0.1 .* intervene\n guest +0 .* view\n[^─]*$/);
    await guest.sees(/─{120}.*12 OK/s);
    guest.emulated.emulator.resize(90, 30);
    guest.channel.setWindow(30, 90, 0, 0);
    await expect.poll(() => guest.emulated.text('STATUS')).toMatch(/^.{82}WARNING$/);
    crew.channel.write('quit\r');
    await expect.poll(async () => (await run('WHO')).users.map(({ user }) => user)).toEqual(['guest']);
    expect((await run('LOG')).entries).toContainEqual(
      expect.objectContaining({ user: 'crew', port: 'ssh 127.0.0.1', text: expect.stringContaining('UNAVOID 12') }),
    );
  });

  it('runs one command as plain text or JSON, and no shell', async () => {
    const { exec } = await (await sshSite()).as('guest');
    expect(await exec('SHOW C')).toMatchObject({ status: 0, stdout: expect.stringMatching(/^ Manifold C[ -~\n]+$/) });
    expect(JSON.parse((await exec('--json SHOW 12')).stdout).result.position).toBe(12);
    expect(await exec('ls; id')).toMatchObject({
      status: 1,
      stdout: '',
      stderr: expect.stringContaining('is not a command'),
    });
  });

  it("sends a command's output whole, and as far as it got", async () => {
    const { as, engine } = await sshSite();
    const { exec } = await as('guest');
    const [long, title] = ['1234,'.repeat(60), 'word '.repeat(40).trim()];
    const text = `print("${long}\\n\\n\\tend"); writeSpectrum("a", { counts: [1], title: "${title}" }); egam("INFO nope")`;
    writeFileSync(join(engine.site.dataDirectory, 'fail.js'), text);
    const failed = { status: 1, stderr: expect.stringMatching(/^egam: fail\.js:1: .*nope.*\n$/) };
    expect(await exec('RUN fail')).toEqual({ ...failed, stdout: `${long}\n\n\tend\n` });
    expect((await exec('LIST')).stdout).toContain(title);
    await exec(`NOTE ${title}`);
    expect((await exec('LOG')).stdout).toContain(title);
    expect((await exec('RUN fail')).stderr).toContain('confirm with --yes');
    for (const line of ['--yes --json RUN fail', 'RUN fail --json --yes', '--yes RUN fail --json']) {
      const { stdout, ...others } = await exec(line);
      expect([JSON.parse(stdout), others]).toEqual([{ ok: false, error: expect.stringContaining('nope') }, failed]);
    }
    expect(await exec('--json')).toMatchObject({ status: 1, stdout: '{"ok":false,"error":"The command is empty"}\n' });
    expect((await exec('AT +1m DATE')).stderr).toMatch(/Job \d+ will not run/);
  });

  it('gets no forwarding, and no subsystem but sftp', async () => {
    const { as, port } = await sshSite();
    const { request } = await as('crew');
    await expect(request('subsys', 'netconf')).rejects.toThrow();
    await expect(request('forwardOut', '127.0.0.1', 0, '127.0.0.1', port)).rejects.toThrow();
    await expect(request('forwardIn', '127.0.0.1', 0)).rejects.toThrow();
  });

  it.each([
    ['crew', '', 'is not a console'],
    ['crew', 'console = ["127.0.0.9"]', 'is not a console'],
    ['guest', 'console = true', 'may only view'],
    ['away', 'console = true', 'remote login only'],
  ])('of %s with "%s" cannot intervene', async (user, toml, reason) => {
    const { as, run } = await sshSite(toml);
    const { exec } = await as(user);
    for (const line of ['--yes UNAVOID 12', '--yes HALT', 'SIM KEY'])
      expect((await exec(line)).stderr).toContain(reason);
    expect((await exec('HELP')).stdout).not.toContain('UNAVOID');
    expect((await run('SHOW 12')).flags).toContain('AVOIDED');
  });

  it('reaches only the data directory', async () => {
    const { as, directory } = await sshSite();
    symlinkSync('../users', join(directory, 'data', 'link'));
    writeFileSync(join(directory, 'data', 'a.Spe'), '$DATA:\n0 1\n5\n6\n');
    const { exec } = await as('guest');
    expect(JSON.parse((await exec('--json INFO a.Spe')).stdout).result.spectra[0].total).toBe(11);
    for (const line of ['INFO ../users', 'INFO link', '--yes HISTORY link', `SORT ${directory}/users`]) {
      expect((await exec(line)).stderr).toContain('outside the data directory');
    }
  });
});

describe('remote login', () => {
  const fingerprintOf = (pair) => fingerprint(parsePublicKey(pair.public).getPublicSSH());

  async function loginAway(keyOf) {
    const pair = newKeyPair();
    const others = [
      ssh2.utils.generateKeyPairSync('ecdsa', { bits: 256 }),
      ssh2.utils.generateKeyPairSync('rsa', { bits: 2048 }),
    ];
    const passwords = [];
    const remote = new ssh2.Server({ hostKeys: [pair, ...others].map((each) => each.private) }, (connection) => {
      connection.on('error', () => {});
      connection.on('authentication', (context) => {
        if (context.method !== 'password') return context.reject(['password']);
        passwords.push(`${context.username} ${context.password}`);
        context.accept();
      });
      connection.on('session', (accept) =>
        accept()
          .on('pty', (agree) => agree())
          .on('shell', (agree) => {
            const shell = agree();
            shell.write('remote$ ');
            shell.on('data', (keys) => keys.includes('exit') && shell.end());
          }),
      );
    }).listen(0, '127.0.0.1');
    onTestFinished(() => void remote.close());
    await once(remote, 'listening');
    const { as } = await sshSite(
      `console = true\n[remote_login]\nhost = "127.0.0.1"\nport = ${remote.address().port}\nhost_key = "${keyOf(pair, ...others)}"`,
    );
    const shell = await (await as('away')).shell({ cols: 150 });
    await shell.sees('password for away on 127.0.0.1:');
    shell.channel.write('sesame\r');
    return { shell, passwords };
  }

  it.each([
    ['key', (pair) => pair.public],
    ['fingerprint', fingerprintOf],
    ['RSA key', (_, __, rsa) => rsa.public],
    ['fingerprint of its ECDSA key', (_, ecdsa) => fingerprintOf(ecdsa)],
    ['fingerprint of its RSA key', (_, __, rsa) => fingerprintOf(rsa)],
  ])('gives a shell on the host with that %s', async (_, keyOf) => {
    const { shell, passwords } = await loginAway(keyOf);
    await shell.sees('remote$');
    expect(passwords).toEqual(['away sesame']);
    shell.channel.write('exit\r');
    await once(shell.channel, 'close');
  });

  it.each([
    ['another key', () => newKeyPair().public, 'not the one in site.toml'],
    ['other fingerprints', () => fingerprintOf(newKeyPair()), 'none of its keys is the one in site.toml'],
    [
      'no key of that type',
      () => ssh2.utils.generateKeyPairSync('ecdsa', { bits: 384 }).public,
      'offers no ecdsa-sha2-nistp384 key',
    ],
    ['a key that site.toml has cut short', (pair) => pair.public.slice(0, 50), 'not a whole public key'],
  ])('sends no password to a host with %s', async (_, keyOf, cause) => {
    const { shell, passwords } = await loginAway(keyOf);
    await shell.sees(cause);
    expect(passwords).toEqual([]);
  });
});

it('takes up the login of a link that has gone dead without a word', async () => {
  const { as, run } = await sshSite();
  const [alive, dead] = [await as('crew'), await as('crew')];
  await (await alive.shell()).sees('crew>');
  const lost = await dead.shell();
  lost.channel.write('show c\r');
  await lost.sees('Manifold C');
  dead.client._sock.pause();
  await (await (await as('crew')).shell()).sees(/Manifold C[^]*login that you had/);
  expect((await run('WHO')).users).toMatchObject([{ kept_until: null }, { kept_until: null }]);
});

it('gives no files to an account for remote login', async () => {
  const { request, exec } = await (await sshSite()).as('away');
  await expect(request('sftp')).rejects.toThrow();
  expect(await exec('scp -t .')).toMatchObject({ status: 1 });
});

it('keeps the login of a client that ends its input as it dies', async () => {
  const { as, run } = await sshSite();
  const { shell, client } = await as('crew');
  const { channel, sees } = await shell();
  await sees('crew>');
  channel.eof();
  setTimeout(() => client.destroy(), 50);
  await expect.poll(async () => (await run('WHO')).users).toMatchObject([{ kept_until: expect.any(String) }]);
});
