import { closeSync, constants, fstatSync, read, readSync } from 'node:fs';
import { promisify } from 'node:util';
import { crc32 } from 'node:zlib';
import { UserError } from '../../common/errors.js';
import { openSync } from '../../common/file-system.js';
import type { Counts, Item } from '../items.js';
import { withImportErrorNoted } from '../old-imports.js';
import { checkSize } from '../spectrum.js';
import { flawIn } from './check.js';
import {
  ARRAY_NAMES,
  type ArrayName,
  ARRAYS,
  AT,
  bytesOf,
  CHUNK_BYTES,
  MAGIC,
  MAX_DETAILS_BYTES,
  MAX_SUMMARY_BYTES,
  PREAMBLE_BYTES,
  type Summary,
  summaryOf,
  swapIfBigEndian,
  VERSION,
} from './layout.js';
import { listOf, oneOf, orNull, record, type Shape, text, whole } from './shape.js';

const readAt = promisify(read);
/** Holds nearly every header, so that listing a file takes one read. */
const firstBytes = Buffer.alloc(512);

const SUMMARY = record({
  type: oneOf('spectrum', 'scaler', 'graph', 'map', 'note', 'window1d', 'window2d'),
  title: orNull(text),
  dims: listOf(whole),
});
const ARRAY_TYPES = record({ counts: oneOf(...ARRAY_NAMES), errors: oneOf(null, 'counting', 'f32', 'f64') });

interface Head {
  version: number;
  summary: Summary;
  detailsStart: number;
  detailsBytes: number;
  bodyCrc: number;
}

const damaged = (name: string, cause: string): UserError => new UserError(`${name} is damaged: ${cause}`);
const cutShort = (name: string, cause: string): UserError => new UserError(`${name} is cut short: ${cause}`);

/** Opening a named pipe in the ordinary way would wait for ever. */
export function openToRead(path: string): number {
  return openSync(path, constants.O_RDONLY | constants.O_NONBLOCK);
}

/** Reads only the header. Undefined for a file in some other format. */
export function readSummary(path: string, name: string): Summary | undefined {
  const descriptor = openToRead(path);
  try {
    return readHead(descriptor, name)?.summary;
  } finally {
    closeSync(descriptor);
  }
}

/** The field `fits` of an item's details, which belongs to the file and so is no part of the item that is read. */
export function readFitsField(path: string, name: string): unknown {
  const descriptor = openToRead(path);
  try {
    const head = readHead(descriptor, name);
    if (head?.summary.type !== 'spectrum') return undefined;
    const json = Buffer.alloc(head.detailsBytes);
    readSync(descriptor, json, 0, json.length, head.detailsStart);
    return json.includes('"fits"') ? (parsed(json, record({}), name) as { fits?: unknown }).fits : undefined;
  } finally {
    closeSync(descriptor);
  }
}

/** Undefined for a file in some other format. Counts go straight from the file into their array. */
export async function readNative(path: string, name: string): Promise<Item | undefined> {
  const descriptor = openToRead(path);
  try {
    const head = readHead(descriptor, name);
    return head && (await readBody(descriptor, head, name));
  } finally {
    closeSync(descriptor);
  }
}

function readHead(descriptor: number, name: string): Head | undefined {
  let bytes = firstBytes.subarray(0, readSync(descriptor, firstBytes, 0, firstBytes.length, 0));
  if (bytes.length === 0 || !bytes.subarray(0, MAGIC.length).equals(MAGIC.subarray(0, bytes.length))) return undefined;
  if (bytes.length < PREAMBLE_BYTES) throw cutShort(name, `it ends at byte ${bytes.length}, inside its header`);
  const version = bytes.readUInt32LE(AT.version);
  if (version > VERSION) {
    throw new UserError(
      `${name} has format version ${version}, and this egam reads up to ${VERSION}: use a later egam`,
    );
  }
  const [summaryBytes, detailsBytes] = [bytes.readUInt32LE(AT.summaryBytes), bytes.readUInt32LE(AT.detailsBytes)];
  if (summaryBytes > MAX_SUMMARY_BYTES || detailsBytes > MAX_DETAILS_BYTES) {
    throw damaged(name, 'its header gives an impossible length');
  }
  const detailsStart = PREAMBLE_BYTES + summaryBytes;
  if (detailsStart > bytes.length) {
    bytes = Buffer.alloc(detailsStart);
    const got = readSync(descriptor, bytes, 0, detailsStart, 0);
    if (got < detailsStart) throw cutShort(name, `it ends at byte ${got}, inside its header`);
  }
  const json = bytes.subarray(PREAMBLE_BYTES, detailsStart);
  if (crc32(json, crc32(bytes.subarray(0, AT.headCrc))) !== bytes.readUInt32LE(AT.headCrc)) {
    throw damaged(name, 'its header does not match its checksum');
  }
  const summary = parsed(json, SUMMARY, name) as Summary;
  return { version, summary, detailsStart, detailsBytes, bodyCrc: bytes.readUInt32LE(AT.bodyCrc) };
}

function parsed(json: Buffer, shape: Shape, name: string): object {
  let value: unknown;
  try {
    value = JSON.parse(json.toString());
  } catch {
    throw damaged(name, 'its description is not JSON');
  }
  const place = shape(value);
  if (place !== undefined) throw damaged(name, `its ${place.slice(1) || 'description'} is missing or not valid`);
  return value as object;
}

async function readBody(descriptor: number, head: Head, name: string): Promise<Item> {
  const { type, title, dims } = head.summary;
  const { size } = fstatSync(descriptor);
  let position = head.detailsStart;
  let crc = 0;
  const need = (bytes: number): void => {
    if (position + bytes > size) throw cutShort(name, `it has ${size} bytes, and needs ${position + bytes}`);
  };
  const fill = async (bytes: Buffer): Promise<void> => {
    for (let done = 0; done < bytes.length;) {
      const { bytesRead } = await readAt(descriptor, bytes, done, Math.min(CHUNK_BYTES, bytes.length - done), position);
      if (bytesRead === 0) throw cutShort(name, 'it shrank while it was being read');
      crc = crc32(bytes.subarray(done, done + bytesRead), crc);
      done += bytesRead;
      position += bytesRead;
    }
  };
  const array = async (arrayName: ArrayName): Promise<Counts> => {
    const [Type, channels] = [ARRAYS[arrayName], checkSize(dims, name)];
    need(channels * Type.BYTES_PER_ELEMENT);
    const values = new Type(channels);
    await fill(bytesOf(values));
    swapIfBigEndian(bytesOf(values), Type.BYTES_PER_ELEMENT);
    return values;
  };

  need(head.detailsBytes);
  const json = Buffer.alloc(head.detailsBytes);
  await fill(json);
  const fields = { ...parsed(json, type === 'spectrum' ? ARRAY_TYPES : record({}), name), type, title };
  Reflect.deleteProperty(fields, 'fits');
  if (type === 'spectrum') {
    const { counts, errors } = fields as object as { counts: ArrayName; errors: 'counting' | ArrayName | null };
    Object.assign(fields, { counts: await array(counts) });
    if (errors !== null && errors !== 'counting') Object.assign(fields, { errors: await array(errors) });
  }
  if (crc !== head.bodyCrc) throw damaged(name, 'its contents do not match their checksum');
  if (position < size) throw damaged(name, `it should end at byte ${position}, and has ${size}`);
  const flaw = flawIn(fields);
  if (flaw !== undefined) throw damaged(name, flaw);
  const item = fields as Item;
  if (String(summaryOf(item).dims) !== String(dims)) throw damaged(name, 'its header gives the wrong size');
  return head.version < 2 ? withImportErrorNoted(item) : item;
}
