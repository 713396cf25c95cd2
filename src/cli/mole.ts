import { UserError } from '../common/errors.js';
import { SECOND_MS } from '../common/units.js';
import { counted } from '../common/words.js';
import { streamOf } from '../spy/block.js';
import { Mole, parseAddress } from '../spy/mole.js';
import { RunFile } from '../spy/run-file.js';
import { MEGABYTE, REPLAY_MB_PER_S } from '../spy/settings.js';
import { addressText } from '../spy/sources/source.js';
import { untilStopSignal } from './lifetime.js';
import { print, printError, printJson } from './output.js';
import { asUsage } from './usage-error.js';

export interface SenderOptions {
  to: string;
  broadcast?: boolean;
  stream?: number;
  rate?: number;
  fragmentSize?: number;
  count?: number;
  seconds?: number;
  json?: boolean;
}

export type Outgoing = { stream: number; payload: Uint8Array } | { damagedBlocks: number };

/** `egam mole`. A file that is not a run is refused before anything is sent. */
export async function mole(paths: string[], options: SenderOptions & { loop?: boolean }): Promise<void> {
  for (const path of paths) new RunFile(path).close();
  await send(blocksOf(paths, options.loop ?? false), options);
}

function* blocksOf(paths: string[], loop: boolean): Generator<Outgoing> {
  let found = false;
  do {
    for (const path of paths) {
      const file = new RunFile(path);
      try {
        for (const item of file.read()) {
          found ||= item.kind === 'block';
          yield item.kind === 'block'
            ? { stream: streamOf(item.header), payload: item.payload }
            : { damagedBlocks: item.blocks };
        }
      } finally {
        file.close();
      }
    }
  } while (loop && found);
}

/** Sends until the blocks run out, a bound is reached or a signal comes, and always finishes the block in hand. */
export async function send(blocks: Iterable<Outgoing>, options: SenderOptions): Promise<void> {
  const { to, broadcast, rate = REPLAY_MB_PER_S, fragmentSize, count = Infinity, seconds } = options;
  asUsage(() => parseAddress(to));
  const sender = await Mole.open(to, { broadcast, fragmentBytes: fragmentSize, bytesPerSecond: rate * MEGABYTE });
  const run: { stopped: boolean; failure?: string } = { stopped: false };
  function stop(): void {
    run.stopped = true;
    sender.hurry();
  }
  void untilStopSignal().then(({ failed, reason }) => {
    if (failed) run.failure = reason;
    stop();
  });
  const timer = seconds === undefined ? undefined : setTimeout(stop, seconds * SECOND_MS);
  const startMs = performance.now();
  const sent = { blocks: 0, bytes: 0, bad_blocks: 0 };
  try {
    for (const block of blocks) {
      if ('damagedBlocks' in block) {
        sent.bad_blocks += block.damagedBlocks;
        continue;
      }
      await sender.write(options.stream ?? block.stream, block.payload);
      sent.bytes += block.payload.length;
      if (++sent.blocks >= count || run.stopped) break;
    }
  } finally {
    clearTimeout(timer);
    await sender.close();
  }
  if (run.failure !== undefined) throw new UserError(run.failure);
  const elapsedS = Math.round(performance.now() - startMs) / SECOND_MS;
  if (sent.bad_blocks > 0) printError(`warning: left out ${counted(sent.bad_blocks, 'damaged block')}`);
  const where = addressText(sender.target.host, sender.target.port);
  if (options.json) printJson({ ok: true, result: { ...sent, seconds: elapsedS } });
  else print(`Sent ${counted(sent.blocks, 'block')}, ${counted(sent.bytes, 'byte')}, to ${where} in ${elapsedS} s`);
}
