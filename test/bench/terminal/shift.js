import assert from 'node:assert/strict';
import { Driver } from '../../../dist/screens/keys/driver.js';
import { Surface } from '../../../dist/screens/terminal/surface.js';
import { spectrumFile } from './spectrum.js';

const START_MS = Date.UTC(2026, 0, 12, 7, 30);
const END_MS = Date.UTC(2026, 0, 12, 8, 30);

/** Works a console, and keeps for each key or second the frame that was meant and all the bytes that were sent. */
class Recorder {
  steps = [];
  #frame;
  #bells = 0;

  async open(size) {
    const { render } = Surface.prototype;
    const keep = (frame) => (this.#frame = frame);
    Surface.prototype.render = function (...args) {
      return keep(render.apply(this, args));
    };
    this.driver = await Driver.open({ term: 'vt100', nowMs: START_MS, ...size });
    this.#note('login');
  }

  #note(activity) {
    const { output, emulated } = this.driver;
    this.steps.push({ activity, output, frame: this.#frame, bells: emulated.bells - this.#bells });
    [this.driver.output, this.#bells] = ['', emulated.bells];
  }

  async press(activity, keys, times = 1) {
    for (const key of Array(times).fill(keys).flat()) {
      await this.driver.press(key);
      this.#note(activity);
    }
  }

  async command(activity, line) {
    await this.press('typing', [...line]);
    await this.press(activity, ['Enter']);
  }

  async wait(activity, seconds) {
    for (let second = 0; second < seconds; second++) {
      await this.driver.advance(1000);
      this.#note(activity);
    }
  }

  waitUntil(activity, atMs) {
    return this.wait(activity, Math.ceil((atMs - this.driver.engine.autofill.nowMs()) / 1000));
  }

  /** A script that has lost its way would otherwise measure error messages. */
  sees(pattern) {
    assert.match(this.driver.emulated.text(), pattern);
  }
}

async function walkTheArray(user) {
  await user.press('Ctrl-F', ['Ctrl-F'], 12);
  await user.press('walking', [
    'Ctrl-U',
    'Ctrl-U',
    'Ctrl-Y',
    'Ctrl-F',
    'Ctrl-F',
    'Ctrl-D',
    'Ctrl-Y',
    'Ctrl-U',
    'Ctrl-F',
  ]);
  for (const line of ['trend 12', 'ftimes 12', 'show c', 'show']) {
    await user.command('walking', line);
    await user.wait('idle', 10);
  }
}

async function readHelp(user) {
  for (const line of ['help', 'help states']) {
    await user.command('paging', line);
    user.sees(/Space for more|See also|commands/);
    await user.press('scrolling', ['Down'], 6);
    await user.press('scrolling', ['Up'], 6);
    await user.press('paging', ['Space'], 3);
  }
  await user.press('paging', ['Esc']);
}

async function studySpectrum(user) {
  await user.command('spectrum', `open ${spectrumFile()}`);
  user.sees(/source +linear/);
  await user.press('spectrum', ['Right']);
  await user.press('marker', ['Right'], 20);
  await user.press('spectrum', ['l', '+', '+', '>', '>', '<', '+', '-', 'l', 'Home']);
  await user.press('marker', ['Left'], 20);
}

async function growTheLog(user) {
  await user.press('log', ['F4']);
  for (let position = 20; position < 30; position++) {
    await user.driver.engine.logbook.add('engine', `Position ${position} was looked at`);
    await user.wait('log', 1);
  }
  user.sees(/Position 29 was/);
  await user.press('log', ['F1']);
}

/** The hour around the morning's scheduled fills, in which one detector ices up. */
export async function recordShift(size) {
  const user = new Recorder();
  await user.open(size);
  await user.press('login', [...'crew', 'Enter', ...'crew']);
  await user.press('first paint', ['Enter']);
  await user.wait('clock', 60);
  for (const work of [walkTheArray, readHelp, studySpectrum, growTheLog]) await work(user);
  await user.command('typing', 'sim ice 2');
  await user.waitUntil('idle', Date.UTC(2026, 0, 12, 8));
  await user.wait('fills', 120);
  user.sees(/FILLING/);
  await user.command('walking', 'show a');
  await user.wait('fills', 180);
  await user.command('walking', 'show');
  await user.wait('fills', 600);
  user.sees(/ALARM/);
  await user.command('typing', 'ack');
  await user.waitUntil('fills', END_MS);
  await user.command('login', 'quit');
  await user.driver.close();
  return user.steps;
}
