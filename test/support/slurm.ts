// A real Slurm of one node on loopback.
import { execFileSync, spawn } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { once } from 'node:events';
import { existsSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { hostname, tmpdir, userInfo } from 'node:os';
import { join } from 'node:path';
import { vi } from 'vitest';

async function freePorts(count: number) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

export async function startSlurm() {
  const folder = mkdtempSync(join(tmpdir(), 'egam-slurm-'));
  const [[controllerPort, nodePort], [host], { username }] = [await freePorts(2), hostname().split('.'), userInfo()];
  const settings = {
    ClusterName: 'test',
    SlurmctldHost: `${host}(127.0.0.1)`,
    SlurmctldPort: controllerPort,
    SlurmUser: username,
    SlurmdUser: username,
    AuthInfo: `socket=${folder}/munge.sock`,
    CommunicationParameters: 'NoCtldInAddrAny,NoInAddrAny',
    StateSaveLocation: `${folder}/state`,
    SlurmdSpoolDir: `${folder}/spool`,
    SlurmctldPidFile: `${folder}/controller.pid`,
    SlurmdPidFile: `${folder}/node.pid`,
    SlurmctldLogFile: `${folder}/controller.log`,
    SlurmdLogFile: `${folder}/node.log`,
    ProctrackType: 'proctrack/linuxproc',
    TaskPlugin: 'task/none',
    SelectType: 'select/cons_tres',
    SelectTypeParameters: 'CR_CPU_Memory',
    SchedulerParameters: 'batch_sched_delay=0,sched_interval=1',
    SlurmdParameters: 'config_overrides',
    ReturnToService: 2,
    MaxArraySize: 5,
    MessageTimeout: 5,
    KillWait: 1,
    // Waiting tasks take no processor, so the node claims more than there are.
    NodeName: `n1 NodeHostname=${host} NodeAddr=127.0.0.1 Port=${nodePort} CPUs=16 RealMemory=64000`,
  };
  const partitions = ['PartitionName=main Nodes=n1 Default=YES', 'PartitionName=short Nodes=n1 MaxTime=5'];
  const lines = [...Object.entries(settings).map(([name, value]) => `${name}=${value}`), ...partitions, ''];
  const env = { ...process.env, SLURM_CONF: join(folder, 'slurm.conf'), PATH: `${process.env.PATH}:/usr/sbin` };
  writeFileSync(env.SLURM_CONF, lines.join('\n'));
  writeFileSync(join(folder, 'munge.key'), randomBytes(128), { mode: 0o600 });
  for (const name of ['state', 'spool']) mkdirSync(join(folder, name));

  const servers = [];
  const start = (command: string, ...args: string[]) => {
    const child = spawn(command, args, { env, stdio: 'ignore' });
    servers.unshift({ child, ended: once(child, 'close') });
    return child;
  };
  const run = (command: string, ...args: string[]) =>
    execFileSync(command, args, { env, encoding: 'utf8', stdio: 'pipe' }).trim();
  const until = (holds: () => boolean) => vi.waitUntil(holds, { timeout: 30_000, interval: 200 });
  async function stop() {
    try {
      run('scancel', `--user=${username}`);
      await until(() => run('squeue', '--noheader') === '');
    } finally {
      for (const { child } of servers) child.kill('SIGKILL');
      await Promise.allSettled(servers.map(({ ended }) => ended));
      rmSync(folder, { recursive: true, force: true });
    }
  }
  try {
    const files = { 'key-file': 'key', socket: 'sock', 'pid-file': 'pid', 'seed-file': 'seed' };
    start(
      'munged',
      '--foreground',
      '--force',
      ...Object.entries(files).map(([option, name]) => `--${option}=${folder}/munge.${name}`),
    );
    await until(() => existsSync(join(folder, 'munge.sock')));
    const controller = start('slurmctld', '-D');
    start('slurmd', '-D', '-N', 'n1');
    await until(() => run('sinfo', '--noheader', '--format=%T') === 'idle');
    return { env, run, stop, controller };
  } catch (error) {
    await stop().catch(() => {});
    throw error;
  }
}
