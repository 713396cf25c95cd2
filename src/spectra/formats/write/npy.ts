import { joining } from '../../arrays.js';
import { dimsOf } from '../../spectrum.js';
import { littleEndianBytes } from '../bytes.js';
import { NPY_MAGIC, NPY_TYPES, numpy } from '../npy.js';
import type { Writer } from './writer.js';

const PREAMBLE_BYTES = 10;
const ALIGNMENT_BYTES = 64;

export const npyWriter: Writer = {
  name: numpy.name,
  write(items, job) {
    const spectrum = job.spectrum(items, Infinity, []);
    const [type = ''] = [...NPY_TYPES].find(([, Type]) => spectrum.counts instanceof Type) ?? [];
    const shape = dimsOf(spectrum).reverse().join(', ');
    const description = `{'descr': '<${type}', 'fortran_order': False, 'shape': (${shape},), }`;
    const size = Math.ceil((PREAMBLE_BYTES + description.length + 1) / ALIGNMENT_BYTES) * ALIGNMENT_BYTES;
    const header = Buffer.from(`${`${NPY_MAGIC}\x01\x00..${description}`.padEnd(size - 1)}\n`, 'latin1');
    header.writeUInt16LE(size - PREAMBLE_BYTES, PREAMBLE_BYTES - 2);
    return joining([header, littleEndianBytes(spectrum.counts)]);
  },
};
