import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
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
  return { work, engine, options, run, login };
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
  engine.child.kill('SIGTERM');
  await engine.ended;
  await serve(work);
  expect(await run('ssh', 'crew@127.0.0.1', 'SHOW C')).toEqual(shown);
});

it('refuses sftp and forwarding, and outlives a compressing client that is killed', async () => {
  const { engine, run, login } = await sshSite();
  let reached = 0;
  const listener = createServer((socket) => (reached++, socket.destroy())).listen(0, '127.0.0.1');
  onTestFinished(() => void listener.close());
  await once(listener, 'listening');
  const target = `127.0.0.1:${listener.address().port}`;
  for (const [refusal, ...command] of [
    ['subsystem request failed', 'sftp'],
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
  await expect.poll(async () => (await engine.exec('WHO')).users).toEqual([]);
});
