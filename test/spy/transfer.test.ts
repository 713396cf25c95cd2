import { once } from 'node:events';
import { connect } from 'node:net';
import fc from 'fast-check';
import { expect, onTestFinished, test } from 'vitest';
import { TransferReader } from '../../src/spy/transfer.js';
import { block, bytesOf, END_OF_BLOCK, event } from './blocks.js';
import { collector, cutUp, numbered, spyOn, words32 } from './wire.js';

const SIZE = 2048;
const padded = (size: number, ...parts: Buffer[]) => Buffer.concat([...parts, Buffer.alloc(size, 0xab)], size);
const opening = (flags: number, size = SIZE) =>
  padded(1024, bytesOf([flags, 0, 0x100, 0]), words32([0, size, -1, 0, 0, 0]));

function message(flags: number, sequence: number, data: Buffer, stream = 1) {
  const fields = words32([sequence, SIZE, data.length, 0, 0x19062002, 0x09592400]);
  return padded(SIZE, bytesOf([flags, stream, 0x100, 0]), fields, data);
}

function receive(messages: Buffer[], pieceBytes = 333) {
  const [collected, answers] = [collector(4096), []];
  const reader = new TransferReader(collected.intake, (answer) => answers.push(answer));
  let refusal;
  for (const piece of cutUp(Buffer.concat(messages), pieceBytes)) refusal ??= reader.push(piece);
  if (!refusal) reader.end();
  return { ...collected, answers, refusal };
}

test('mode 1 is acknowledged message by message, over a real connection', async () => {
  const { spy, reader } = await spyOn({ kind: 'tcp', host: '127.0.0.1', port: 0 });
  const socket = connect(spy.port, '127.0.0.1');
  onTestFinished(() => socket.destroy());
  for (const each of [opening(0), message(0, 0, Buffer.alloc(0), 0), message(0, 1, numbered(5))]) {
    socket.write(each);
    const [answer] = await once(socket, 'data');
    expect([answer.length, answer.toString('hex', 0, 4)]).toEqual([32, '00010000']);
  }
  expect(reader.read()).toMatchObject({ header: { sequence: 1, payloadOrder: 'little' }, payload: numbered(5) });

  const stranger = connect(spy.port, '127.0.0.1').on('error', () => {});
  stranger.end(Buffer.alloc(1024, 'x'));
  await expect.poll(() => spy.warnings[0]).toContain('does not open as a MIDAS transfer');
  socket.write(message(0, 2, numbered(6)));
  await once(socket, 'data');
  expect(reader.read().payload).toEqual(numbered(6));
});

test('mode 3 is not acknowledged, and gaps and a broken last block are lost', () => {
  const messages = [0, 3, 4].map((sequence) => message(2, sequence, numbered(sequence)));
  const { payloads, answers, counts } = receive([opening(2), messages[0], messages[1], messages[2].subarray(0, 99)]);
  expect(payloads()).toEqual([numbered(0), numbered(3)]);
  expect([answers.length, counts.lost]).toEqual([0, 3]);
});

test('mode 2 blocks have no message header, and their padding is cut', () => {
  const words = [...event(1, 2), ...END_OF_BLOCK];
  const { payloads } = receive([opening(2), padded(SIZE, bytesOf(words, 'little')), block(words)]);
  expect(payloads()).toEqual([bytesOf(words, 'little'), bytesOf(words)]);
});

test('what cannot be followed is refused with its cause', () => {
  expect(receive([opening(0x100)]).refusal).toContain('mode 4');
  expect(receive([opening(2, 2 ** 31)]).refusal).toContain('block size');
  expect(receive([opening(0), Buffer.alloc(SIZE)]).refusal).toContain('no markers');
});

test('damage never throws, and how the bytes are cut up makes no difference', () => {
  const change = fc.tuple(fc.nat(3), fc.nat(40), fc.nat(255));
  fc.assert(
    fc.property(fc.array(change, { maxLength: 4 }), fc.integer({ min: 20, max: 3000 }), (changes, pieceBytes) => {
      const messages = [opening(2), ...[0, 1, 2].map((sequence) => message(2, sequence, numbered(sequence, 40)))];
      for (const [which, offset, value] of changes) messages[which][offset] = value;
      const [whole, cut] = [receive(messages, 1e6), receive(messages, pieceBytes)];
      expect([cut.intake.counters, cut.refusal]).toEqual([whole.intake.counters, whole.refusal]);
    }),
    { seed: 4, numRuns: 400 },
  );
});
