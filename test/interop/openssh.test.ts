import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { block, END_OF_BLOCK, event } from '../spy/blocks.js';
import { egam, launch, onPty, serve } from '../support/egam.js';
import { freePort, siteWithUsers } from '../support/ports.js';
import { scratch } from '../support/scratch.js';

/** `egam serve`, and an OpenSSH client that uses nothing of this machine's own. crew has both keys. */
async function sshSite() {
  const [port, home] = [await freePort(), scratch()];
  const work = siteWithUsers(`[ssh]\nport = ${port}\nconsole = true`);
  const keys = ['ed25519', 'rsa'].map((type) => {
    execFileSync('ssh-keygen', ['-q', '-t', type, '-b', '2048', '-N', '', '-C', 'test', '-f', join(home, type)]);
    return readFileSync(join(home, `${type}.pub`), 'utf8');
  });
  writeFileSync(join(home, 'keys'), keys.join(''));
  await egam(['passwd', '--work', work, 'crew', '--key', join(home, 'keys')]);
  const engine = await serve(work);
  const hostKey = readFileSync(join(work, 'ssh_host_key.pub'), 'utf8');
  writeFileSync(join(home, 'known_hosts'), `[127.0.0.1]:${port} ${hostKey}`);
  const options = (key = 'ed25519') => [
    ...['-F', '/dev/null'],
    ...Object.entries({
      Port: port,
      UserKnownHostsFile: join(home, 'known_hosts'),
      GlobalKnownHostsFile: '/dev/null',
      StrictHostKeyChecking: 'yes',
      IdentityAgent: 'none',
      IdentitiesOnly: 'yes',
      IdentityFile: join(home, key),
    }).map(([name, value]) => `-o${name}=${value}`),
  ];
  async function run(program, ...args) {
    const client = launch(program, [...options(), '-oBatchMode=yes', ...args], { stdio: ['ignore', 'pipe', 'pipe'] });
    return { status: await client.ended, stdout: client.stdout, stderr: client.stderr };
  }
  const login = (user, key, ...args) => onPty('ssh', [...options(key), ...args, `${user}@127.0.0.1`]);
  return { work, engine, options, run, login, home, port };
}

async function expectRestored({ emulated, ended }) {
  expect(await ended).toBe(0);
  await expect.poll(() => emulated.emulator.buffer.active.type).toBe('normal');
  expect(emulated.emulator.modes.bracketedPasteMode).toBe(false);
}

it('logs in by key and by password, follows a resize, and restores the terminal at QUIT and at a stop', async () => {
  const { engine, login } = await sshSite();
  const [ed25519, rsa, password] = [login('crew'), login('crew', 'rsa', '-oSendEnv=LANG'), login('guest')];
  await password.sees('password:');
  password.child.write('guest\r');
  for (const { sees, emulated } of [ed25519, rsa, password]) {
    await sees('Dewar');
    expect(emulated.emulator.buffer.active.type).toBe('alternate');
  }
  rsa.child.write('unavoid 12\r');
  await password.sees('12 OK');

  rsa.emulated.emulator.resize(110, 35);
  rsa.child.resize(110, 35);
  await rsa.sees(/─{110}/);
  await expect.poll(() => rsa.emulated.text('STATUS')).toMatch(/^.{102}WARNING$/);

  ed25519.child.write('quit\r');
  await expectRestored(ed25519);
  engine.child.kill('SIGTERM');
  await Promise.all([rsa, password].map(expectRestored));
  expect(await engine.ended).toBe(0);
});

it('runs a command as plain text with its status, under the same host key after a restart', async () => {
  const { work, engine, run } = await sshSite();
  const shown = { status: 0, stderr: '', stdout: expect.stringMatching(/^ Manifold C[ -~\n]+\n$/) };
  expect(await run('ssh', 'crew@127.0.0.1', 'SHOW C')).toEqual(shown);
  expect(await run('ssh', 'crew@127.0.0.1', 'uname')).toEqual({
    status: 1,
    stdout: '',
    stderr: expect.stringContaining('is not a command'),
  });
  const { job } = JSON.parse((await run('ssh', 'crew@127.0.0.1', 'EVERY 1h DATE --json')).stdout).result;
  engine.child.kill('SIGTERM');
  await engine.ended;
  await serve(work);
  expect(await run('ssh', 'crew@127.0.0.1', 'SHOW C')).toEqual(shown);
  const { jobs } = JSON.parse((await run('ssh', 'crew@127.0.0.1', '--', '--json', 'JOBS')).stdout).result;
  expect(jobs).toMatchObject([{ job, user: 'crew', text: 'DATE' }]);
});

it('refuses forwarding, and outlives a compressing client that is killed', async () => {
  const { engine, run, login } = await sshSite();
  let reached = 0;
  const listener = createServer((socket) => (reached++, socket.destroy())).listen(0, '127.0.0.1');
  onTestFinished(() => void listener.close());
  await once(listener, 'listening');
  const target = `127.0.0.1:${listener.address().port}`;
  for (const [refusal, ...command] of [
    ['administratively prohibited', 'ssh', '-W', target],
    ['remote port forwarding failed', 'ssh', '-N', '-oExitOnForwardFailure=yes', '-R', `127.0.0.1:0:${target}`],
  ]) {
    expect(await run(...command, 'crew@127.0.0.1')).toMatchObject({
      status: 255,
      stderr: expect.stringContaining(refusal),
    });
  }
  expect(reached).toBe(0);

  const client = login('crew', 'ed25519', '-C');
  await client.sees('Dewar');
  client.child.kill('SIGKILL');
  await expect.poll(async () => (await engine.exec('WHO')).users).toMatchObject([{ kept_until: expect.any(String) }]);
});

const SPECTRUM = Array.from({ length: 64 }, (_, channel) => channel).join('\n');

it('keeps two boxes and a long SORT when the client is killed, and gives a plot to scp', async () => {
  const { work, engine, run, login } = await sshSite();
  const data = join(work, 'data');
  for (const name of ['first.txt', 'second.txt']) writeFileSync(join(data, name), SPECTRUM);
  writeFileSync(join(data, 'R1_0'), block([...event(1, 100), ...END_OF_BLOCK]));
  // A module that waits makes the sort last, however fast the machine is.
  const gate = join(work, 'go-on');
  mkdirSync(join(work, 'sorts'));
  writeFileSync(
    join(work, 'sorts', 'slow.toml'),
    `version = 1\nmodule = "slow.mjs"\nspectra.own = { type = "module", channels = 16 }`,
  );
  writeFileSync(
    join(work, 'sorts', 'slow.mjs'),
    `import { existsSync, writeFileSync } from 'node:fs';
    export function sortin(event, sort) {
      writeFileSync(${JSON.stringify(`${gate}.waiting`)}, '');
      while (!existsSync(${JSON.stringify(gate)})) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 20);
      sort.inc('own', 3);
    }`,
  );

  const before = login('crew');
  await before.sees('Dewar');
  before.child.write('OPEN first.txt second.txt\r');
  await before.sees('2 second');
  before.child.write(' SORT R1_0 program=slow out=sorted\r');
  await expect.poll(() => existsSync(`${gate}.waiting`)).toBe(true);
  before.child.kill('SIGKILL');
  await expect.poll(async () => (await engine.exec('WHO')).users).toMatchObject([{ kept_until: expect.any(String) }]);

  const after = login('crew');
  await after.sees(/1 first[^]*2 second[^]*login that you had/);
  writeFileSync(gate, '');
  await after.sees(/Sorted R1_0[^]*Saved \d+ items? in sorted/);
  after.child.write(' PLOT first.txt out=first.svg\r');
  await after.sees('Wrote first.svg');
  const laptop = scratch();
  expect(await run('scp', 'crew@127.0.0.1:first.svg', laptop)).toMatchObject({ status: 0, stderr: '' });
  expect(readFileSync(join(laptop, 'first.svg'), 'utf8')).toBe(readFileSync(join(data, 'first.svg'), 'utf8'));
});

it.each([
  ['SFTP', []],
  ['its own protocol', ['-O']],
])('lets scp fetch by %s what a command could read, and change nothing', async (_, flags) => {
  const { work, run } = await sshSite();
  const [data, laptop] = [join(work, 'data'), scratch({ 'mine.txt': 'mine' })];
  const large = createHash('shake256', { outputLength: 5_000_000 }).digest();
  mkdirSync(join(data, 'run 7', '.egam-undo'), { recursive: true });
  const files = { 'large.bin': large, 'a.svg': 'a', 'b.svg': 'b', 'run 7/c.txt': 'c', 'run 7/empty': '' };
  for (const [name, content] of Object.entries(files)) writeFileSync(join(data, name), content);
  symlinkSync(join(work, 'users'), join(data, 'run 7', 'way-out'));
  symlinkSync('..', join(data, 'run 7', 'circle'));
  const scp = (...args) => run('scp', ...flags, ...args);
  const there = (name) => `crew@127.0.0.1:${name}`;

  const directory = flags.length > 0 ? 'run\\ 7' : 'run 7';
  expect(await scp('-rp', ...['large.bin', '*.svg', directory].map(there), laptop)).toMatchObject({ status: 0 });
  expect(readFileSync(join(laptop, 'large.bin')).equals(large)).toBe(true);
  expect(readdirSync(laptop, { recursive: true }).sort()).toEqual([...Object.keys(files), 'mine.txt', 'run 7'].sort());

  for (const name of ['../users', join(work, 'site.toml'), `${directory}/way-out`, 'absent'])
    expect((await scp(there(name), join(laptop, 'taken'))).status).toBe(1);
  expect(existsSync(join(laptop, 'taken'))).toBe(false);
  for (const name of ['a.svg', 'new.txt']) expect((await scp(join(laptop, 'mine.txt'), there(name))).status).toBe(1);
  expect([readFileSync(join(data, 'a.svg'), 'utf8'), existsSync(join(data, 'new.txt'))]).toEqual(['a', false]);
});

it('lets sftp list and fetch, and refuses each kind of change', async () => {
  const { work, run } = await sshSite();
  const [data, laptop] = [join(work, 'data'), scratch()];
  mkdirSync(join(data, 'sub'));
  writeFileSync(join(data, 'a.txt'), 'a');
  const changes = [
    'rm a.txt',
    'rename a.txt b',
    'chmod 777 a.txt',
    'mkdir d',
    'rmdir sub',
    'ln -s a.txt l',
    'ln a.txt h',
  ];
  const lines = ['ls -l', `get a.txt ${laptop}`, ...changes.map((line) => `-${line}`)];
  writeFileSync(join(laptop, 'batch'), lines.join('\n'));
  const { status, stdout, stderr } = await run('sftp', '-b', join(laptop, 'batch'), 'crew@127.0.0.1');
  expect([status, stdout]).toEqual([0, expect.stringMatching(/ 1 .* a\.txt/)]);
  expect(stderr.trim().split('\n')).toHaveLength(changes.length);
  expect([readdirSync(data).sort(), readFileSync(join(laptop, 'a.txt'), 'utf8')]).toEqual([['a.txt', 'sub'], 'a']);
});

it('sends out=- to standard output, and stops a command at Ctrl-C', async () => {
  const { work, run, options } = await sshSite();
  writeFileSync(join(work, 'data', 'a.txt'), SPECTRUM);
  writeFileSync(join(work, 'data', 'slow.js'), 'writeText("begun.txt", ""); sleep(600)');
  const ssh = (...args) => run('ssh', 'crew@127.0.0.1', ...args);
  expect(await ssh('PLOT a.txt out=- format=svg')).toEqual({
    status: 0,
    stderr: '',
    stdout: expect.stringMatching(/^<[^]*<\/svg>\n?$/),
  });
  expect(await ssh('-tt', 'CONVERT a.txt - format=npy')).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('garble'),
  });

  const client = onPty('ssh', [...options(), '-t', 'crew@127.0.0.1', 'RUN slow']);
  await expect.poll(() => existsSync(join(work, 'data', 'begun.txt'))).toBe(true);
  client.child.write('\x03');
  expect(await client.ended).toBe(130);
});

it("answers Dropbear's keep-alives, which are sent on the channel", async () => {
  const { home, port, work } = await sshSite();
  writeFileSync(join(work, 'data', 'quiet.js'), 'sleep(5); print(42)');
  const key = join(home, 'dropbear');
  execFileSync('dropbearconvert', ['openssh', 'dropbear', join(home, 'ed25519'), key], { stdio: 'ignore' });
  // It gives up after three keep-alives with nothing heard, and a command that sleeps says nothing.
  const args = ['-y', '-y', '-K', '1', '-i', key, '-p', String(port), 'crew@127.0.0.1', 'RUN quiet'];
  const client = launch('dbclient', args, { env: { ...process.env, HOME: home } });
  expect([await client.ended, client.stdout]).toEqual([0, '42\n']);
});

it('refuses certificates and security keys by name, and lets in a client that holds a certificate for a known key', async () => {
  const { work, home, run } = await sshSite();
  execFileSync('ssh-keygen', ['-q', '-s', 'rsa', '-I', 'test', '-n', 'crew', 'ed25519.pub'], { cwd: home });
  const [certificate, plain] = ['ed25519-cert.pub', 'ed25519.pub'].map((name) =>
    readFileSync(join(home, name), 'utf8').trim(),
  );
  // PROTOCOL.u2f: the type, the key and the application, each with its length in front.
  const type = 'sk-ssh-ed25519@openssh.com';
  const fields = [type, 'k'.repeat(32), 'ssh:'].map((field) => `\0\0\0${String.fromCharCode(field.length)}${field}`);
  const securityKey = `${type} ${btoa(fields.join(''))}`;
  const site = readFileSync(join(work, 'site.toml'), 'utf8');
  for (const [line, cause] of [
    [certificate, 'is an OpenSSH certificate'],
    [`cert-authority,principals="crew" ${plain}`, 'certificate authority'],
    [`@cert-authority *.example.org ${plain}`, 'certificate authority'],
    [securityKey, 'is a FIDO security key'],
    [`no-touch-required ${securityKey}`, 'is a FIDO security key'],
  ]) {
    writeFileSync(join(home, 'keys'), `${plain}\n${line}\n`);
    const { status, stderr } = await egam(['passwd', '--work', work, 'crew', '--key', join(home, 'keys')]);
    expect([status, stderr]).toEqual([1, expect.stringMatching(`keys:2: .*${cause}`)]);
    writeFileSync(join(work, 'site.toml'), `${site}\n[remote_login]\nhost = "127.0.0.1"\nhost_key = '${line}'\n`);
    expect((await egam(['check', '--work', work])).stdout).toMatch(new RegExp(`host_key.*${cause}`));
  }
  expect(await run('ssh', 'crew@127.0.0.1', 'WHO')).toMatchObject({ status: 0 });
  writeFileSync(join(work, 'users'), `crew * 1 ${certificate.split(' ', 2).join(' ')}\n`);
  expect((await egam(['check', '--work', work])).stdout).toMatch(/users: crew: .*OpenSSH certificate/);
  expect(await run('ssh', 'crew@127.0.0.1', 'WHO')).toMatchObject({ status: 255 });
});
