import { existsSync } from 'node:fs';
import { expect, onTestFinished } from 'vitest';
import { EmulatedScreen } from '../../screens/keys/emulated-screen.js';
import { launch } from './egam.js';

const BYTES_PER_MS = 9600 / 10 / 1000;

/** A VT100 on a cable to `device`. socat makes the pseudo-terminal, which has no speed, so 9600 baud is kept here. */
export async function plugIn(device: string) {
  const socat = launch('socat', [`pty,rawer,link=${device}`, 'stdio']);
  const emulated = new EmulatedScreen({ columns: 80, rows: 24 });
  let onWire = Buffer.alloc(0);
  let carriedToMs = performance.now();
  socat.child.stdout.on('data', (bytes) => {
    if (onWire.length === 0) carriedToMs = performance.now();
    onWire = Buffer.concat([onWire, bytes]);
  });
  const wire = setInterval(() => {
    const count = Math.min(onWire.length, Math.floor((performance.now() - carriedToMs) * BYTES_PER_MS));
    if (count > 0) void emulated.write(onWire.subarray(0, count));
    onWire = onWire.subarray(count);
    carriedToMs += count / BYTES_PER_MS;
  }, 4);
  onTestFinished(() => clearInterval(wire));
  const type = (text) => void socat.child.stdin.write(text);
  socat.child.stdin.on('error', () => {});
  emulated.emulator.onData(type);
  await expect.poll(() => existsSync(device)).toBe(true);
  return {
    emulated,
    type,
    /** All that the engine has sent, shown yet or not. */
    output: () => socat.stdout,
    sees: (text) => expect.poll(() => emulated.text()).toMatch(text),
    async unplug() {
      socat.child.kill('SIGTERM');
      await socat.ended;
    },
  };
}
