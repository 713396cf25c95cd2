// The engine's heap over many connects and drops, beside a bare ssh2 server that meets the same ssh clients.
import { once } from 'node:events';
import { appendFileSync } from 'node:fs';
import { connect, createServer } from 'node:net';
import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { getHeapCodeStatistics, setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import ssh2 from 'ssh2';
import { abilitiesOf } from '../../dist/src/access/abilities.js';
import { connectLocally, sendMessage } from '../../dist/src/access/local-socket.js';
import { newKeyPair } from '../../dist/src/access/ssh/keys.js';
import { hashPassword, Users } from '../../dist/src/access/users.js';
import { openPorts } from '../../dist/src/cli/ports.js';
import { Engine } from '../../dist/src/engine/engine.js';
import { createSite } from '../../dist/src/engine/site/create.js';
import { report, SCALE, scratch } from './harness.js';

const CONNECTIONS = 500;
setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** V8 keeps the code that it compiles on the heap, and compiles more as functions grow hot. That is no leak, so it is counted apart. */
async function heapKiB() {
  await pause(1500);
  collectGarbage();
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  const statistics = getHeapCodeStatistics();
  const code = statistics.code_and_metadata_size + statistics.bytecode_and_metadata_size;
  return { data: Math.round((heapUsed + arrayBuffers - code) / 1024), code: Math.round(code / 1024) };
}

/** The first round is not counted, as it loads and compiles the code. */
async function heapsKiB(visits) {
  const heaps = [];
  for (let round = 0; round < 2; round++) {
    for (let made = 0; made < CONNECTIONS * (round === 0 ? 1 : SCALE); made += visits.length)
      await Promise.all(visits.map((visit) => visit()));
    heaps.push(await heapKiB());
  }
  return heaps;
}

function sshVisits(port) {
  const visit = (leave) => async () => {
    const client = new ssh2.Client().on('error', () => {});
    await once(client.connect({ host: '127.0.0.1', port, username: 'crew', password: 'crew' }).setNoDelay(), 'ready');
    const channel = await new Promise((resolve) => client.shell({ term: 'xterm' }, (_, opened) => resolve(opened)));
    await once(channel, 'data');
    leave(client);
  };
  const beforeLogin = async () => {
    const socket = connect(port, '127.0.0.1');
    await once(socket, 'data');
    socket.destroy();
  };
  return [visit((client) => client.end()), visit((client) => client._sock.resetAndDestroy()), beforeLogin];
}

const localVisit = (directory, keys, shown) => async () => {
  const socket = await connectLocally(join(directory, 'engine.sock'));
  const size = { columns: 80, rows: 24 };
  sendMessage(socket, { type: 'attach', abilities: abilitiesOf({ TERM: 'vt100' }), size, directory });
  sendMessage(socket, { type: 'keys', base64: btoa(keys) });
  // Leaving the loop drops the socket.
  for await (const output of socket) if (output.includes(shown)) break;
};

async function listening(server) {
  await once(server.listen(0, '127.0.0.1'), 'listening');
  return server.address().port;
}

const bare = new ssh2.Server({ hostKeys: [newKeyPair().private] }, (connection) => {
  connection.setNoDelay(true);
  connection.on('error', () => {}).on('authentication', (context) => context.accept());
  connection.on('session', (accept) =>
    accept()
      .on('pty', (agree) => agree())
      .on('shell', (agree) => agree().resume().write('$ ')),
  );
});
const peer = await heapsKiB(sshVisits(await listening(bare)));
bare.close();

const [work, placeholder] = [scratch(), createServer()];
const port = await listening(placeholder);
await once(placeholder.close(), 'close');
createSite(work, 'UTC');
appendFileSync(join(work, 'site.toml'), `\n[ssh]\nport = ${port}\n`);
new Users(join(work, 'users')).save([{ name: 'crew', group: 1, hash: hashPassword('crew', 4), keys: [] }]);
const engine = new Engine(work);
await engine.start();
const closePorts = await openPorts(engine);
const ours = await heapsKiB([
  ...sshVisits(port),
  localVisit(work, 'crew\rcrew\r', 'crew>'),
  localVisit(work, '', 'login:'),
]);
await engine.stop('the benchmark ended');
closePorts();

const growth = ([first, second], part) => second[part] / first[part];
report('bare ssh2', [
  { measure: 'data after 500 connections', unit: 'KiB', ours: ours[0].data },
  { measure: `data after ${CONNECTIONS * SCALE} more`, unit: 'KiB', ours: ours[1].data },
  {
    measure: 'the second over the first',
    ours: growth(ours, 'data'),
    peer: growth(peer, 'data'),
    target: { atMost: 1.05 },
  },
  { measure: 'compiled code after 500 connections', unit: 'KiB', ours: ours[0].code },
  { measure: `compiled code after ${CONNECTIONS * SCALE} more`, unit: 'KiB', ours: ours[1].code },
]);
