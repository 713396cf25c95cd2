// The least that an ssh server can do: it lets anyone in and sends each byte back. It listens on loopback only.
import { generateKeyPairSync } from 'node:crypto';
import { createServer } from 'node:net';
import ssh2 from 'ssh2';

const { privateKey } = generateKeyPairSync('rsa', { modulusLength: 2048 });
const server = new ssh2.Server({ hostKeys: [privateKey.export({ type: 'pkcs1', format: 'pem' })] }, (connection) => {
  connection.on('error', () => connection.end());
  connection.on('authentication', (context) => context.accept());
  connection.on('session', (acceptSession) => {
    const session = acceptSession();
    session.on('pty', (accept) => accept());
    session.on('shell', (accept) => {
      const channel = accept();
      channel.pipe(channel);
    });
  });
});
const listener = createServer({ noDelay: true }, (socket) => server.injectSocket(socket));
listener.listen(Number(process.argv[2]), '127.0.0.1', () => console.log('ready'));
