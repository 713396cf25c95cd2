/** Bytes that have come in pieces, to be taken out as whole messages. */
export class ByteQueue {
  length = 0;
  #pieces: Buffer[] = [];

  push(piece: Buffer): void {
    this.#pieces.push(piece);
    this.length += piece.length;
  }

  /** The first bytes, or nothing until that many have come. */
  peek(count: number): Buffer | undefined {
    if (this.length < count) return undefined;
    if ((this.#pieces[0]?.length ?? 0) < count) this.#pieces = [Buffer.concat(this.#pieces)];
    return this.#pieces[0]?.subarray(0, count);
  }

  take(count: number): Buffer | undefined {
    const bytes = this.peek(count);
    const first = this.#pieces[0];
    if (!bytes || !first) return undefined;
    if (first.length === count) this.#pieces.shift();
    else this.#pieces[0] = first.subarray(count);
    this.length -= count;
    return bytes;
  }
}
