// The people of the shift: viewers on ssh, and a serial terminal that has stopped reading.
import { closeSync, constants, existsSync, openSync, writeSync } from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import { openViewer } from '../../bench/terminal/viewer.js';
import { start } from '../processes.js';

export const DISPLAYS = ['SHOW', 'SHOW A', 'OPEN live/sum', 'SHOW ADC', 'SPY', 'TREND 1', 'OPEN live/gg', 'LOG'];
const SIZES = [
  { columns: 80, rows: 24 },
  { columns: 80, rows: 24 },
  { columns: 200, rows: 60 },
];
const MEAN_GAP_MS = 1500;
/** No display or control sequence has these characters, so only an echo can be taken for the answer. */
export const KEYS = ['`', '$'];
/** The console sets aside a line that takes long to type. */
const LINE_MS = 8000;
/** On an empty line, other characters may be a box's keys. */
export const LEAD = 'z';
export const [RUB_OUT, REDRAW] = ['\x7f', '\x0c'];

/** Watches a display and types, and after about a minute leaves and logs in again. */
export async function view({ port, index, random, signal, onEcho, onLogin }) {
  let viewer;
  signal.addEventListener('abort', () => viewer?.close());
  while (!signal.aborted) {
    viewer = await openViewer(port, SIZES[index % SIZES.length]);
    if (signal.aborted) return viewer.close();
    await viewer.answerMs('', 'working');
    // A viewer gets back a login that another has dropped, and its boxes would otherwise pile up.
    await viewer.answerMs(`CLOSE ALL\r${DISPLAYS[index % DISPLAYS.length]}\r${LEAD}${KEYS[1]}`, KEYS[1]);
    onLogin();
    for (let line = 0, typed = 1, lines = random.between(3, 10); line < lines; line++) {
      // Each line has the other key, or its first would change nothing on the screen.
      const key = KEYS[line % 2];
      onEcho(await viewer.answerMs(RUB_OUT.repeat(typed + 1) + LEAD + key, key));
      const endMs = performance.now() + LINE_MS;
      for (typed = 1; performance.now() < endMs; typed++) {
        await pause(random.between(0, 2 * MEAN_GAP_MS), undefined, { signal });
        onEcho(await viewer.answerMs(key, key));
      }
    }
    viewer.close();
  }
}

/** A pseudo-terminal that can be typed at, and whose output nothing ever reads. */
export async function deafTerminal(device) {
  const socat = start('socat', ['-u', 'stdin', `pty,rawer,link=${device}`]);
  for (let waits = 0; waits < 600 && !existsSync(device); waits++) await pause(50);
  return { device, type: (text) => socat.child.stdin.write(text) };
}

/** Whether the device takes no more. Asking fills it too, so that it stalls at once and not after minutes. */
function isFull(device) {
  const descriptor = openSync(device, constants.O_WRONLY | constants.O_NOCTTY | constants.O_NONBLOCK);
  try {
    writeSync(descriptor, Buffer.alloc(65_536));
    return false;
  } catch (error) {
    if (error.code !== 'EAGAIN') throw error;
    return true;
  } finally {
    closeSync(descriptor);
  }
}

export async function stall({ device, type }, run, beat) {
  const loggedIn = async () => (await run('WHO')).users.some(({ port }) => port.startsWith('serial'));
  // What is typed before the engine has opened the device is thrown away.
  while (!(await loggedIn())) {
    type('crew\rcrew\r');
    await pause(2000);
  }
  for (; await loggedIn(); await pause(500)) {
    type(REDRAW);
    if (isFull(device)) beat();
  }
}
