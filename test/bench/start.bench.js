// Whole processes beside a bare start of Node: the demo to its login window, and its memory with the live matrix open.
// The larger size is a screen of ten times the area.
import { readFileSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import pty from 'node-pty';
import { EmulatedScreen } from '../../dist/screens/keys/emulated-screen.js';
import { EGAM, percentile, report, sideFor } from './harness.js';

const SIZE = { columns: sideFor(80), rows: sideFor(24) };
const MAX_WAIT_MS = 30_000;
const WATCHED_MS = 20_000;

function onTerminal(...args) {
  const [emulated, startMs] = [new EmulatedScreen(SIZE), performance.now()];
  const env = { ...process.env, LANG: 'C.UTF-8' };
  const child = pty.spawn(process.execPath, args, { name: 'xterm-256color', cols: SIZE.columns, rows: SIZE.rows, env });
  child.onData((text) => void emulated.write(text));
  emulated.emulator.onData((reply) => child.write(reply));
  return {
    child,
    async msUntil(text) {
      for (; !emulated.text().includes(text); await pause(2)) {
        if (performance.now() - startMs > MAX_WAIT_MS) throw new Error(`No "${text}" on:\n${emulated.text()}`);
      }
      return performance.now() - startMs;
    },
    peakMb: () => (Number(/VmHWM:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, 'utf8'))[1]) * 1024) / 1e6,
    end: () => new Promise((resolve) => (child.onExit(resolve), child.kill('SIGTERM'))),
  };
}

const BARE = ['-e', 'console.log("login:"); setInterval(() => {}, 1000)'];

async function startMs(args) {
  const times = [];
  for (let run = 0; run < 5; run++) {
    const program = onTerminal(...args);
    times.push(await program.msUntil('login:'));
    await program.end();
  }
  return percentile(times, 50);
}

async function peaksMb() {
  const [demo, bare] = [onTerminal(EGAM, 'demo'), onTerminal(...BARE)];
  await demo.msUntil('login:');
  await pause(2000);
  demo.child.write('crew\rcrew\rOPEN live/gg\r');
  await demo.msUntil('Gamma-gamma');
  await pause(WATCHED_MS);
  const peaks = { ours: demo.peakMb(), peer: bare.peakMb() };
  await Promise.all([demo.end(), bare.end()]);
  return peaks;
}

report('bare Node', [
  {
    measure: 'demo to its login window',
    unit: 'ms',
    ours: await startMs([EGAM, 'demo']),
    peer: await startMs(BARE),
    target: { under: 1000 },
  },
  { measure: 'peak memory with the live matrix open', unit: 'MB', ...(await peaksMb()), target: { under: 250 } },
]);
