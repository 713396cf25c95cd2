// The sorter's hot loops, in AssemblyScript. They allocate nothing: every `usize` is an address in the memory of
// src/sort/kernels.ts, which also has their signatures for TypeScript.
export * from './addresses';
export * from './columns';
export * from './counts';
export * from './cube';
export * from './eurogam';
export * from './gates';
export * from './hits';
