// What the public library offers of the spy and the mole.
export type { ByteOrder } from './block.js';
export { sortMoleClose, sortMoleError, sortMoleOpen, sortMoleWrite } from './libmole.js';
export {
  sortSpyClose,
  sortSpyError,
  sortSpyLost,
  sortSpyOpen,
  sortSpyOpenFile,
  sortSpyRead,
  sortSpyReadWithSeq,
  sortSpySignal,
  type SpyBlock,
  spyBlocks,
  type SpyBlocksOptions,
} from './libspy.js';
export type { MoleOptions } from './mole.js';
