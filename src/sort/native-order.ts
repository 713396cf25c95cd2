import { endianness } from 'node:os';
import type { ByteOrder } from '../spy/block.js';

export const NATIVE_ORDER: ByteOrder = endianness() === 'LE' ? 'little' : 'big';
