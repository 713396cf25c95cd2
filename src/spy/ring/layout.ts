// The MIDAS DataSpy ring. Its numbers are in the machine's own byte order, so typed arrays lie straight over them.
import { closeSync, constants, fstatSync, openSync, readSync, type Stats } from 'node:fs';
import { attempt, errorCode, UserError } from '../../common/errors.js';
import { MAX_BLOCK_BYTES } from '../block.js';

export const RING_HEADER_BYTES = 1576;
export const MAX_SLOTS = 128;
export const MIN_BLOCK_BYTES = 1024;
export const AGE_BYTES = 8;
/** Byte offsets. `maker` and `version` are spare in DataSpy's own rings. */
export const AT = {
  firstSlot: 0,
  slots: 4,
  blockBytes: 8,
  next: 12,
  maxSlots: 16,
  maker: 20,
  version: 24,
  age: 32,
  slotAges: 40,
} as const;
const BLOCK_BYTES_IF_UNSTATED = 65536;

type Field = Exclude<keyof typeof AT, 'age' | 'slotAges'>;

export interface RingShape {
  slots: number;
  blockBytes: number;
}

export function isSlotCount(slots: number): boolean {
  return Number.isInteger(slots) && slots >= 2 && slots <= MAX_SLOTS && (slots & (slots - 1)) === 0;
}

export function checkShape({ slots, blockBytes }: RingShape): void {
  if (!isSlotCount(slots)) throw new UserError(`A ring holds 2, 4, 8, 16, 32, 64 or 128 blocks, not ${slots}`);
  if (!(blockBytes >= MIN_BLOCK_BYTES && blockBytes <= MAX_BLOCK_BYTES && blockBytes % 8 === 0)) {
    throw new UserError(`The block size must be a multiple of 8 from ${MIN_BLOCK_BYTES} to ${MAX_BLOCK_BYTES} bytes`);
  }
}

/** A copy of a ring's header. */
export class RingHeader {
  readonly bytes = new Uint8Array(RING_HEADER_BYTES);
  readonly #fields = new Int32Array(this.bytes.buffer);
  readonly #ages = new BigUint64Array(this.bytes.buffer);

  /** False if the file is too short to hold one. */
  load(descriptor: number): boolean {
    return readSync(descriptor, this.bytes, 0, RING_HEADER_BYTES, 0) === RING_HEADER_BYTES;
  }

  get(field: Field): number {
    return this.#fields[AT[field] / 4] ?? 0;
  }

  set(field: Field, value: number): void {
    this.#fields[AT[field] / 4] = value;
  }

  get shape(): RingShape {
    return { slots: this.get('slots'), blockBytes: this.get('blockBytes') || BLOCK_BYTES_IF_UNSTATED };
  }

  /** The age that the next block will have. */
  get age(): number {
    return Number(this.#ages[AT.age / AGE_BYTES]);
  }

  set age(age: number) {
    this.#ages[AT.age / AGE_BYTES] = BigInt(age);
  }

  /** 0 while the slot is empty or being written. */
  slotAge(slot: number): number {
    return Number(this.#ages[AT.slotAges / AGE_BYTES + slot]);
  }

  setSlotAge(slot: number, age: number): void {
    this.#ages[AT.slotAges / AGE_BYTES + slot] = BigInt(age);
  }

  slotAges(slots: number): number[] {
    return Array.from({ length: slots }, (_, slot) => this.slotAge(slot));
  }

  /** Whether it describes a ring that lies within a file of this size. */
  fits(fileBytes: number): boolean {
    const { slots, blockBytes } = this.shape;
    const firstSlot = this.get('firstSlot');
    return (
      isSlotCount(slots) &&
      blockBytes >= MIN_BLOCK_BYTES &&
      blockBytes <= MAX_BLOCK_BYTES &&
      firstSlot >= AT.slotAges + slots * AGE_BYTES &&
      firstSlot + slots * blockBytes <= fileBytes &&
      Number.isSafeInteger(this.age)
    );
  }
}

/** Anyone can leave a link or a named pipe in a shared directory, so only a plain file is taken. */
export function openRingFile(path: string, access: number): { descriptor: number; stats: Stats } {
  const descriptor = attempt(`open the ring ${path}`, () => {
    try {
      return openSync(path, access | constants.O_NOFOLLOW | constants.O_NONBLOCK);
    } catch (error) {
      if (errorCode(error) === 'ELOOP') throw new UserError(`Cannot open the ring ${path}: it is a symbolic link`);
      throw error;
    }
  });
  const stats = fstatSync(descriptor);
  if (stats.isFile()) return { descriptor, stats };
  closeSync(descriptor);
  throw new UserError(`Cannot open the ring ${path}: it is not a regular file`);
}
