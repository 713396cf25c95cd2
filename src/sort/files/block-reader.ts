import type { RunFile } from '../../spy/run-file.js';
import { ASIC_ITEMS, type BlockDecoder } from '../hits/block-decoder.js';
import type { HitBuffer } from '../hits/hit-buffer.js';
import type { HitReader, Skipped } from '../hits/hit-reader.js';

/** The timestamped hits in a file of blocks. The parts of a run share one decoder, since the clock goes on through them. */
export class BlockReader implements HitReader {
  readonly family = 'blocks';
  readonly facts = {};
  readonly ignored = new Map<string, number>();
  blocks = 0;
  readonly #pieces: ReturnType<RunFile['read']>;
  #taken = 0;

  constructor(
    private readonly file: RunFile,
    readonly decoder: BlockDecoder,
    private readonly onSkipped: (skipped: Skipped) => void,
  ) {
    this.#pieces = file.read();
    decoder.hits.count = 0;
  }

  get format(): string {
    return this.decoder.clock.format;
  }

  get tickPs(): number {
    return this.decoder.clock.tickPs;
  }

  get missingSetting(): string | undefined {
    return this.decoder.clock.missingSetting;
  }

  get bytesRead(): number {
    return this.file.bytesRead;
  }

  read(into: HitBuffer): boolean {
    const [{ hits }, before] = [this.decoder, into.count];
    while (into.room > 0 && (this.#taken < hits.count || this.#nextBlock()))
      this.#taken += into.take(hits, this.#taken);
    return into.count > before;
  }

  close(): void {
    this.file.close();
  }

  #nextBlock(): boolean {
    const { decoder, file } = this;
    const { value: piece, done } = this.#pieces.next();
    decoder.hits.count = this.#taken = 0;
    if (done) return false;
    if (piece.kind === 'damage') {
      decoder.tdr.block.interrupt();
      this.onSkipped(piece);
      return true;
    }
    const { offset, payload, header } = piece;
    const cause = decoder.decode(payload, header.payloadOrder);
    if (cause !== undefined) {
      this.onSkipped({ offset, bytes: file.blockBytes, blocks: 1, cause });
      return true;
    }
    this.blocks++;
    const { asicItems, block } = decoder.tdr;
    if (asicItems > 0) this.ignored.set(ASIC_ITEMS, (this.ignored.get(ASIC_ITEMS) ?? 0) + asicItems);
    if (block.damagedItems > 0)
      this.onSkipped({ offset, bytes: 8 * block.damagedItems, cause: 'the block has items of no known kind' });
    return true;
  }
}
