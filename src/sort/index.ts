// What the engine and the commands use of the sorter. A command finds and reads a program, within its caller's bounds,
// with `programOf` of commands/sort/program.ts.
export { shippedDetectors } from './detectors.js';
export { allocateItems, type SortItems } from './items.js';
export { BY_ADDRESS, type Gate, type Program, type Window } from './program/program.js';
export { readProgram, shippedProgram } from './program/read.js';
export type { Hit, SortStatistics } from './statistics.js';
export { StreamSorter } from './stream-sorter.js';
