// An Event Builder fragment is an ONC RPC call of the tape server's Data Transfer procedure.
import { STREAMS } from './block.js';

const CALL = 0;
const RPC_VERSION = 2;
const TAPE_SERVER = 28_000_205;
const TAPE_SERVER_VERSION = 4;
const DATA_TRANSFER = 31;
const CREDENTIAL_AT = 24;
/** From the stream number to the data. */
const ARGUMENT_BYTES = 28;
const LAST = 1;
const NO_REPLY = 2;

export interface Fragment {
  transaction: number;
  stream: number;
  last: boolean;
  sequence: number;
  offset: number;
  data: Buffer;
}

export type Call =
  | ({ kind: 'fragment' } & Fragment)
  /** Asks the tape server how it is, and carries nothing. */
  | { kind: 'status' }
  | { kind: 'foreign'; cause: string; stream?: number };

const padded = (bytes: number): number => Math.ceil(bytes / 4) * 4;

/** Any version of the tape server's program is taken, as only the number of one is known. */
export function readCall(datagram: Buffer): Call {
  const word = (offset: number): number => (offset + 4 <= datagram.length ? datagram.readUInt32BE(offset) : NaN);
  if (word(4) !== CALL || word(8) !== RPC_VERSION || word(12) !== TAPE_SERVER || word(20) !== DATA_TRANSFER) {
    return { kind: 'foreign', cause: 'not a Data Transfer call to a tape server' };
  }
  const verifierAt = CREDENTIAL_AT + 8 + padded(word(CREDENTIAL_AT + 4));
  const start = verifierAt + 8 + padded(word(verifierAt + 4));
  const stream = word(start);
  if (stream === 0) return { kind: 'status' };
  if (!STREAMS.includes(stream)) return { kind: 'foreign', cause: 'the call is not for streams 1 to 4' };
  const end = start + ARGUMENT_BYTES + word(start + 24);
  if (!(end <= datagram.length)) return { kind: 'foreign', stream, cause: 'the fragment is cut short' };
  return {
    kind: 'fragment',
    transaction: word(0),
    stream,
    last: (word(start + 12) & LAST) !== 0,
    sequence: word(start + 16),
    offset: word(start + 20),
    data: datagram.subarray(start + ARGUMENT_BYTES, end),
  };
}

export function writeCall({ transaction, stream, last, sequence, offset, data }: Fragment): Buffer {
  const call = [transaction, CALL, RPC_VERSION, TAPE_SERVER, TAPE_SERVER_VERSION, DATA_TRANSFER];
  const [noCredentials, noCapability] = [Array<number>(4).fill(0), [0, 0]];
  const options = NO_REPLY | (last ? LAST : 0);
  const words = [...call, ...noCredentials, stream, ...noCapability, options, sequence, offset, data.length];
  const datagram = Buffer.allocUnsafe(4 * words.length + padded(data.length));
  words.forEach((word, index) => datagram.writeUInt32BE(word >>> 0, 4 * index));
  datagram.set(data, 4 * words.length);
  return datagram.fill(0, 4 * words.length + data.length);
}
