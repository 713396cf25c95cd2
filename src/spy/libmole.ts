// The calls of libmole. Each resolves to 0, or to -1 with the cause in `sortMoleError`.
import { describeError, UserError } from '../common/errors.js';
import { checkStream } from './block.js';
import { Mole, type MoleOptions } from './mole.js';

const moles = new Map<number, Promise<Mole>>();
let lastError = '';

/** Opens a stream, 1 to 4, to `host` or `host:port`, and zeroes its sequence. */
export function sortMoleOpen(stream: number, address: string, options?: MoleOptions): Promise<0 | -1> {
  return statusOf(async () => {
    checkStream(stream);
    const before = moles.get(stream)?.then((mole) => mole.close());
    const opening = Promise.allSettled([before]).then(() => Mole.open(address, options));
    moles.set(stream, opening);
    await opening;
  });
}

/** Sends the first `length` bytes of `data` as one block, in fragments. `data` may be used again at once. */
export function sortMoleWrite(stream: number, data: Uint8Array, length = data.length): Promise<0 | -1> {
  return statusOf(async () => {
    if (!(Number.isInteger(length) && length >= 0 && length <= data.length)) {
      throw new UserError(`The length must be from 0 to the ${data.length} bytes given`);
    }
    const block = Buffer.from(data.subarray(0, length));
    await (await moleOf(stream)).write(stream, block);
  });
}

/** Closes the stream once all that was written has gone. */
export function sortMoleClose(stream: number): Promise<0 | -1> {
  return statusOf(async () => {
    const mole = moleOf(stream);
    moles.delete(stream);
    await (await mole).close();
  });
}

/** The most recent error, or an empty string if there has been none. */
export function sortMoleError(): string {
  return lastError;
}

function moleOf(stream: number): Promise<Mole> {
  return moles.get(stream) ?? Promise.reject(new UserError(`Stream ${stream} is not open`));
}

async function statusOf(work: () => Promise<void>): Promise<0 | -1> {
  try {
    await work();
    return 0;
  } catch (error) {
    lastError = describeError(error);
    return -1;
  }
}
