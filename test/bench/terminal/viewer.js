import { once } from 'node:events';
import { promisify } from 'node:util';
import ssh2 from 'ssh2';
import { PROBE } from '../../../dist/screens/terminal/window.js';

const MAX_WAIT_MS = 20_000;

/** An ssh user whose terminal answers status probes. */
export async function openViewer(port, { columns, rows }) {
  const client = new ssh2.Client();
  client.connect({ host: '127.0.0.1', port, username: 'crew', password: 'crew' }).setNoDelay(true);
  await once(client, 'ready');
  const channel = await promisify(client.shell).call(client, { term: 'xterm-256color', cols: columns, rows });
  let hear = () => {};
  channel.setEncoding('utf8').on('data', (text) => {
    hear(text);
    channel.write('\x1b[0n'.repeat(text.split(PROBE).length - 1));
  });
  return {
    type: (text) => channel.write(text),
    /** The time from typing something until output with this text in it arrives. */
    answerMs: (typed, answer, waitMs = MAX_WAIT_MS) =>
      new Promise((resolve, reject) => {
        const deadline = setTimeout(() => reject(new Error(`No "${answer}" came back`)), waitMs);
        const startMs = performance.now();
        hear = (text) => {
          if (!text.includes(answer)) return;
          resolve(performance.now() - startMs);
          clearTimeout(deadline);
        };
        channel.write(typed);
      }),
    close: () => client.destroy(),
  };
}
