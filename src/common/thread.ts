import { Worker, type WorkerOptions } from 'node:worker_threads';

/**
 * Starts a thread that can end while the engine goes on. Node 20 aborts the whole process if a thread ends while V8 is
 * still optimising its code in the background, so such a thread does its own optimising. Those that are running already,
 * such as the screens' and the controller's, are not affected.
 */
export function startThread(file: string, options: WorkerOptions): Worker {
  process.getBuiltinModule('node:v8').setFlagsFromString('--no-concurrent-recompilation');
  return new Worker(file, options);
}
