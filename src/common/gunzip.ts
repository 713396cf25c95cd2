// Node's zlib cannot unpack a stream piece by piece without the event loop, and the readers of runs are synchronous.
import { createRequire } from 'node:module';
import type * as Pako from 'pako';

export const GZIP_MAGIC = Buffer.from([0x1f, 0x8b, 8]);
const PACKED_BYTES = 2 ** 16;
/** To zlib, this means the largest window and a gzip wrapper. */
const GZIP_WINDOW_BITS = 15 + 16;
const MAX_FAULTS_KEPT = 1000;

export interface GzipFault {
  /** In the unpacked bytes. */
  offset: number;
  cause: string;
}

/** Unpacks the members of a gzip file in turn. After a corrupt member it goes on with the next, if there is one. */
export class Gunzip {
  /** How many bytes it has given. */
  offset = 0;
  readonly faults: GzipFault[] = [];
  // It is loaded here so that only a gzipped file pays for it.
  readonly #pako = createRequire(import.meta.url)('pako') as typeof Pako;
  readonly #stream = new this.#pako.ZStream();
  readonly #packed = Buffer.allocUnsafeSlow(PACKED_BYTES);
  #packedOffset = 0;
  #memberOffset = 0;
  #place: 'in a member' | 'after a member' | 'after a fault' = 'after a member';

  constructor(
    private readonly readPacked: (into: Buffer, offset: number) => number,
    private readonly growing: boolean,
  ) {
    this.#pako.zlibInflateInit2(this.#stream, GZIP_WINDOW_BITS);
    this.#stream.input = this.#packed;
  }

  /** Gives the number of bytes, which fill `into` unless the file has no more. */
  read(into: Buffer): number {
    const { zlibInflate, Z_NO_FLUSH, Z_OK, Z_BUF_ERROR, Z_STREAM_END } = this.#pako;
    const stream = this.#stream;
    Object.assign(stream, { output: into, next_out: 0, avail_out: into.length });
    while (stream.avail_out > 0 && (this.#place === 'in a member' || this.#findMember())) {
      const before = stream.next_out;
      const status = zlibInflate(stream, Z_NO_FLUSH);
      this.offset += stream.next_out - before;
      if (status === Z_STREAM_END) this.#place = 'after a member';
      else if (status !== Z_OK && status !== Z_BUF_ERROR) this.#fault(this.#corruption());
      else if (stream.avail_out > 0 && !this.#refill()) {
        if (!this.growing) this.#fault('the gzip file is cut short');
        break;
      }
    }
    return stream.next_out;
  }

  #corruption(): string {
    const doubt = `so what was unpacked from byte ${this.#memberOffset} on may be wrong`;
    return /incorrect (data|length) check/.test(this.#stream.msg)
      ? `the gzip checksum does not match, ${doubt}`
      : `the gzip data are corrupt and cannot be unpacked further, ${doubt}`;
  }

  #fault(cause: string): void {
    this.#place = 'after a fault';
    if (this.faults.length < MAX_FAULTS_KEPT) this.faults.push({ offset: this.offset, cause });
  }

  /** Zeros may pad a gzip file, as they do on tape. */
  #findMember(): boolean {
    const stream = this.#stream;
    for (let more = true; ; more = this.#refill()) {
      const unread = this.#packed.subarray(stream.next_in, stream.next_in + stream.avail_in);
      const found = unread.indexOf(GZIP_MAGIC);
      const held = more || this.growing ? GZIP_MAGIC.length - 1 : 0;
      const passed = found >= 0 ? found : Math.max(0, unread.length - held);
      if (this.#place === 'after a member' && unread.subarray(0, passed).some((byte) => byte !== 0)) {
        this.#fault('the gzip data are followed by bytes that cannot be unpacked');
      }
      stream.next_in += passed;
      stream.avail_in -= passed;
      if (found >= 0) break;
      if (!more) return false;
    }
    this.#pako.zlibInflateReset(stream);
    this.#memberOffset = this.offset;
    this.#place = 'in a member';
    return true;
  }

  #refill(): boolean {
    const stream = this.#stream;
    this.#packed.copyWithin(0, stream.next_in, stream.next_in + stream.avail_in);
    const read = this.readPacked(this.#packed.subarray(stream.avail_in), this.#packedOffset);
    this.#packedOffset += read;
    stream.next_in = 0;
    stream.avail_in += read;
    return read > 0;
  }
}
