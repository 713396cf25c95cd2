import { randomUUID } from 'node:crypto';
import {
  closeSync,
  constants,
  lstatSync,
  openSync,
  renameSync,
  rmSync,
  writeFileSync,
  writeSync,
  writevSync,
} from 'node:fs';
import { attempt, UserError } from '../../common/errors.js';
import { type BlockLabel, FILLER, HEADER_BYTES, writeHeader } from '../block.js';
import { claimRing } from './claim.js';
import {
  AGE_BYTES,
  AT,
  checkShape,
  MAX_SLOTS,
  openRingFile,
  RING_HEADER_BYTES,
  RingHeader,
  type RingShape,
} from './layout.js';

const MAKER = 0x6d616765;
const RING_VERSION = 1;
/** DataSpy readers map whole pages. */
const PAGE_BYTES = 4096;

/** The one writer of a ring. It never waits for a reader, and does not know of any. */
export class RingWriter {
  readonly #header = new RingHeader();
  readonly #blockHeader = Buffer.alloc(HEADER_BYTES);
  /** Some TDR readers look for filler instead of at the length, and would run on into an older block. */
  readonly #filler = Buffer.alloc(8, FILLER);

  /** Carries on a ring of the same shape, so that its readers lose nothing by a restart. */
  static async open(path: string, shape: RingShape): Promise<RingWriter> {
    checkShape(shape);
    const release = await claimRing(path);
    try {
      return new RingWriter(path, shape, reopen(path, shape) ?? create(path, shape), release);
    } catch (error) {
      release();
      throw error;
    }
  }

  private constructor(
    readonly path: string,
    private readonly shape: RingShape,
    private readonly descriptor: number,
    private readonly release: () => void,
  ) {
    const header = this.#header;
    header.load(descriptor);
    // The last writer may have died between dating a slot and moving on.
    if (header.slotAge(header.get('next')) === header.age) this.#advance();
  }

  /** The age that the next block will have. */
  get age(): number {
    return this.#header.age;
  }

  get maxPayloadBytes(): number {
    return this.shape.blockBytes - HEADER_BYTES;
  }

  /** Each step is a system call of its own, which keeps them in order for a reader that maps the file. */
  write(payload: Uint8Array, label: BlockLabel): void {
    const room = this.maxPayloadBytes - payload.length;
    if (room < 0) throw new UserError(`${payload.length} bytes of data do not fit a slot of ${this.path}`);
    const slot = this.#header.get('next');
    writeHeader(this.#blockHeader, { ...label, payloadBytes: payload.length });
    const parts = [this.#blockHeader, payload, this.#filler.subarray(0, room)];
    attempt(`write the ring ${this.path}`, () => {
      this.#date(slot, 0);
      const written = writevSync(this.descriptor, parts, RING_HEADER_BYTES + slot * this.shape.blockBytes);
      if (written < HEADER_BYTES + payload.length) throw new UserError(`The disk of the ring ${this.path} is full`);
      this.#date(slot, this.#header.age);
      this.#advance();
    });
  }

  /** The file stays, for readers to finish and the next writer to carry on. */
  close(): void {
    closeSync(this.descriptor);
    this.release();
  }

  #date(slot: number, age: number): void {
    this.#header.setSlotAge(slot, age);
    this.#store(AT.slotAges + slot * AGE_BYTES, AGE_BYTES);
  }

  #advance(): void {
    this.#header.age++;
    this.#header.set('next', (this.#header.get('next') + 1) % this.shape.slots);
    this.#store(AT.next, AT.slotAges - AT.next);
  }

  #store(offset: number, length: number): void {
    writeSync(this.descriptor, this.#header.bytes, offset, length, offset);
  }
}

/** Nothing if a new ring may take the name. Any file but a ring of this user's spy is left alone. */
function reopen(path: string, shape: RingShape): number | undefined {
  if (!attempt(`open the ring ${path}`, () => lstatSync(path, { throwIfNoEntry: false }))) return undefined;
  const { descriptor, stats } = openRingFile(path, constants.O_RDWR);
  const header = new RingHeader();
  const ours = header.load(descriptor) && header.get('maker') === MAKER && header.get('version') === RING_VERSION;
  const owned = stats.uid === (process.geteuid?.() ?? stats.uid);
  const sameShape = header.shape.slots === shape.slots && header.shape.blockBytes === shape.blockBytes;
  const next = header.get('next');
  const sound = header.fits(stats.size) && header.get('firstSlot') === RING_HEADER_BYTES && header.age > 0;
  if (owned && ours && sameShape && sound && next >= 0 && next < shape.slots) return descriptor;
  closeSync(descriptor);
  if (!owned) throw new UserError(`Cannot write the ring ${path}: it belongs to another user`);
  if (!ours && stats.size > 0)
    throw new UserError(`Cannot write the ring ${path}: it is not a ring that this version of egam writes`);
  return undefined;
}

/** Made whole under another name, as shrinking a file would crash a reader that has it mapped. */
function create(path: string, { slots, blockBytes }: RingShape): number {
  const header = new RingHeader();
  header.set('firstSlot', RING_HEADER_BYTES);
  header.set('slots', slots);
  header.set('blockBytes', blockBytes);
  header.set('maxSlots', MAX_SLOTS);
  header.set('maker', MAKER);
  header.set('version', RING_VERSION);
  // Age 0 means an empty slot, so a block of that age would never be seen.
  header.age = 1;
  const image = Buffer.alloc(PAGE_BYTES + slots * blockBytes);
  image.set(header.bytes);
  const draft = `${path}.${randomUUID()}`;
  return attempt(`create the ring ${path}`, () => {
    const descriptor = openSync(draft, 'wx+', 0o644);
    try {
      writeFileSync(descriptor, image);
      renameSync(draft, path);
      return descriptor;
    } catch (error) {
      closeSync(descriptor);
      rmSync(draft, { force: true });
      throw error;
    }
  });
}
