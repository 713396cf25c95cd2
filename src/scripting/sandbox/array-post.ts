import type { Counts } from '../../spectra/items.js';

/** Carries counts into and out of the interpreter a piece at a time, so that it never holds a matrix twice. */
export class ArrayPost {
  /** What came with the last answer. */
  incoming: Counts[] = [];
  private outgoing: Float64Array[][] = [];
  private outgoingBytes = 0;

  constructor(private readonly limitBytes: number) {}

  take(index: number, start: number, end: number): ArrayBuffer {
    return Float64Array.from(this.incoming[index]?.subarray(start, end) ?? []).buffer;
  }

  /** Adds to one of the arrays that go with the next request. */
  give(index: number, bytes: Uint8Array): void {
    this.outgoingBytes += bytes.length;
    if (this.outgoingBytes > this.limitBytes) {
      [this.outgoing, this.outgoingBytes] = [[], 0];
      throw new Error('There are more counts than a script can hold');
    }
    (this.outgoing[index] ??= []).push(new Float64Array(bytes.slice().buffer));
  }

  collect(): Counts[] {
    const arrays = this.outgoing.map(joined);
    [this.outgoing, this.outgoingBytes] = [[], 0];
    return arrays;
  }
}

/** Whole counts stay whole numbers. */
function joined(pieces: readonly Float64Array[]): Counts {
  const whole = pieces.every((piece) => piece.every((value) => value === value >>> 0));
  const all = new (whole ? Uint32Array : Float64Array)(pieces.reduce((sum, { length }) => sum + length, 0));
  let offset = 0;
  for (const piece of pieces) {
    all.set(piece, offset);
    offset += piece.length;
  }
  return all;
}
