import assert from 'node:assert/strict';
import { PassThrough } from 'node:stream';
import blessed from 'blessed';
import { percentile } from '../harness.js';

/** What blessed as it comes takes to draw frames whose text is ready made, with no colours and no data behind them. */
function blessedMs(texts, { columns, rows }) {
  const output = Object.assign(new PassThrough().resume(), { columns, rows, isTTY: true });
  const screen = blessed.screen({
    input: new PassThrough(),
    output,
    terminal: 'xterm',
    smartCSR: true,
    forceUnicode: true,
  });
  const box = blessed.box({ parent: screen, screen, wrap: false });
  const times = texts.map((text) => {
    const startMs = performance.now();
    box.setContent(text);
    screen.render();
    screen.program.flush();
    return performance.now() - startMs;
  });
  screen.destroy();
  return percentile(times, 50);
}

/** Gives the inputs in turn. Each is timed from its last key until the last byte of the answer is handed to the port. */
export async function framesMs(driver, inputs, count) {
  const { terminal, emulated } = driver;
  const write = terminal.write.bind(terminal);
  let writtenAtMs;
  terminal.write = (text, sent) => {
    writtenAtMs = performance.now();
    write(text, sent);
  };
  const [times, texts] = [[], []];
  for (let turn = 0; turn < count; turn++) {
    const [input, before] = [inputs[turn % inputs.length], emulated.text()];
    await driver.type(input.slice(0, -1));
    const startMs = performance.now();
    await driver.type(input.at(-1));
    times.push(writtenAtMs - startMs);
    texts.push(emulated.text());
    assert(writtenAtMs > startMs && emulated.text() !== before, `${JSON.stringify(input)} drew nothing`);
  }
  await driver.close();
  return { unit: 'ms', ours: percentile(times, 50), peer: blessedMs(texts, terminal.size) };
}
