import { at } from '../../common/collections.js';
import type { Counts } from '../items.js';
import { checkSize } from '../spectrum.js';
import type { Bytes, CountsType } from './bytes.js';
import { type BinaryFormat, foreignSpectrum } from './format.js';

export const NPY_MAGIC = '\x93NUMPY';
export const NPY_TYPES = new Map<string, CountsType>(
  Object.entries({
    i2: Int16Array,
    u2: Uint16Array,
    i4: Int32Array,
    u4: Uint32Array,
    f4: Float32Array,
    f8: Float64Array,
  }),
);
const MAX_HEADER_BYTES = 2 ** 16;

export const numpy: BinaryFormat = {
  name: 'NumPy .npy',
  hasSignature: true,
  recognises: (head) => head.toString('latin1', 0, NPY_MAGIC.length) === NPY_MAGIC,
  read(bytes) {
    const version = bytes.u16(6);
    if (version < 1 || version > 3) throw bytes.damage(6, 'this version of the .npy format is not known');
    const [start, length] = version === 1 ? [10, bytes.u16(8)] : [12, bytes.u32(8)];
    const header = bytes.slice(start, length).toString('latin1', 0, MAX_HEADER_BYTES);
    const [, order, type] = /'descr': ?'([<>|=])([iuf][1248])'/.exec(header) ?? [];
    const shape = /'shape': ?\(([\dL, ]*)\)/.exec(header)?.[1];
    const fortranOrder = /'fortran_order': ?(True|False)/.exec(header)?.[1];
    if (shape === undefined || !fortranOrder) throw bytes.damage(start, 'the header does not describe an array');
    // The last index runs along x, as in matrix[y, x].
    const dims = (shape.match(/\d+/g) ?? []).map(Number).reverse();
    bytes.bigEndian = order === '>';
    const stored = readCounts(bytes, type ?? '', start + length, checkSize(dims, bytes.file));
    return [foreignSpectrum(fortranOrder === 'True' ? transposed(stored, dims) : stored, { dims })];
  },
};

function readCounts(bytes: Bytes, type: string, start: number, channels: number): Counts {
  const Type = NPY_TYPES.get(type);
  if (Type) return bytes.counts(Type, start, channels);
  if (type === 'i1' || type === 'u1') return bytes.byteCounts(start, channels, type === 'i1');
  if (type !== 'i8' && type !== 'u8') throw bytes.damage(10, 'the array is not of integers, float32 or float64');
  const stored = bytes.slice(start, 8 * channels, 'the counts');
  const view = new DataView(stored.buffer, stored.byteOffset, stored.length);
  return new Float64Array(channels).map((_, index) => {
    const count = Number(view[type === 'i8' ? 'getBigInt64' : 'getBigUint64'](8 * index, !bytes.bigEndian));
    if (Number.isSafeInteger(count)) return count;
    throw bytes.damage(start + 8 * index, 'a count is beyond 2^53, and cannot be kept exactly');
  });
}

/** From the order in which x runs slowest. */
function transposed(stored: Counts, dims: readonly number[]): Counts {
  return stored.map((_, index) => {
    let source = 0;
    let rest = index;
    for (const length of dims) {
      source = source * length + (rest % length);
      rest = Math.floor(rest / length);
    }
    return at(stored, source);
  });
}
