import { UserError } from '../common/errors.js';
import { takePriorityOf } from '../common/priority.js';
import { every, realTimers } from '../common/timers.js';
import { SECOND_MS } from '../common/units.js';
import { counted, printable } from '../common/words.js';
import type { ByteOrder } from '../spy/block.js';
import { type FileHelp, type SpyCounters, startSpy } from '../spy/index.js';
import {
  defaultRingRoot,
  LOOPBACK,
  MEGABYTE,
  REPLAY_MB_PER_S,
  type SourceSettings,
  TCP_PORT,
  UDP_PORT,
  USUAL_RING,
} from '../spy/settings.js';
import { untilStopSignal } from './lifetime.js';
import { print, printError, printJson } from './output.js';
import { UsageError } from './usage-error.js';

export interface SpyOptions {
  ringSize?: number;
  blockSize?: number;
  fileRoot?: string;
  debug?: boolean;
  host?: string;
  port?: number;
  tcp?: boolean;
  capture?: string;
  pcap?: string;
  ring?: string;
  file?: string;
  follow?: boolean;
  rate?: number;
  byteOrder?: ByteOrder;
  seconds?: number;
  json?: boolean;
}

const FAULTS = ['lost', 'duplicate', 'foreign', 'oversized'] as const;
const REPORT_EVERY_MS = 5 * SECOND_MS;
const MAX_UNREAD_DEBUG_BYTES = 2 ** 20;
const FLAGS_OF_SOURCES: Readonly<Record<string, readonly SourceSettings['kind'][]>> = {
  host: ['udp', 'tcp'],
  port: ['udp', 'tcp', 'capture', 'pcap'],
  follow: ['file'],
  rate: ['file', 'pcap'],
};

/** `egam spy`: runs until it is told to stop, or its file ends, and then prints its counts. */
export async function spy(options: SpyOptions): Promise<void> {
  const { ringSize = USUAL_RING.slots, blockSize = USUAL_RING.blockBytes, fileRoot = defaultRingRoot() } = options;
  const { byteOrder, seconds, json } = options;
  const source = sourceFrom(options);
  const stray = Object.entries(FLAGS_OF_SOURCES).find(
    ([flag, kinds]) => flag in options && !kinds.includes(source.kind),
  );
  if (stray) throw new UsageError(`--${stray[0]} means nothing to a ${source.kind} source`);
  // Datagrams do not wait for a busy machine.
  if (source.kind === 'udp' || source.kind === 'capture') takePriorityOf('spy');
  const told = untilStopSignal();
  const running = await startSpy(
    { source, ringRoot: fileRoot, slots: ringSize, blockBytes: blockSize, byteOrder },
    { onWarning: warn, onNote: printError, onDebug: options.debug ? printDebug : undefined },
    source.kind === 'file' ? await helpForFiles() : {},
  );
  if (json) printJson({ ok: true, result: { ready: true, source: running.description, port: running.port ?? null } });
  else print(printable(`ready: spying on ${running.description}, into ${fileRoot}1 to ${fileRoot}4`));

  const stopReporting = reportFaults(() => running.counters());
  let trouble: string | undefined;
  const stopWatching = every(realTimers, SECOND_MS, () => {
    const now = running.state?.().trouble;
    if (now !== undefined && now !== trouble) warn(now);
    trouble = now;
  });
  const timer = seconds === undefined ? undefined : setTimeout(() => void running.stop(), seconds * SECOND_MS);
  try {
    const ending = await Promise.race([told, running.ended]);
    if (ending?.failed) throw new UserError(ending.reason);
  } finally {
    clearTimeout(timer);
    stopReporting();
    stopWatching();
    await running.stop();
    if (!json) countLines(running.counters()).forEach(print);
  }
  const warnings = [...running.warnings, ...[trouble, running.state?.().damage].flatMap((text) => text ?? [])];
  if (json) printJson({ ok: true, result: { ...running.counters(), warnings } });
}

const warn = (text: string): void => printError(`warning: ${text}`);

async function helpForFiles(): Promise<FileHelp> {
  const { ListFollower } = await import('../sort/follow/list-source.js');
  const timers = realTimers;
  return { lists: { timers, follow: (...given) => new ListFollower(...given, { timers }) } };
}

function sourceFrom(options: SpyOptions): SourceSettings {
  const { host = LOOPBACK, tcp, port = tcp ? TCP_PORT : UDP_PORT, capture, pcap, ring, file } = options;
  const bytesPerSecond = (options.rate ?? REPLAY_MB_PER_S) * MEGABYTE;
  // Node takes an empty host to mean every interface.
  if (host === '') throw new UsageError('--host needs an address');
  if (capture !== undefined) return { kind: 'capture', interface: capture, port };
  if (pcap !== undefined) return { kind: 'pcap', path: pcap, port, bytesPerSecond };
  if (ring !== undefined) return { kind: 'ring', path: ring };
  if (file !== undefined)
    return {
      kind: 'file',
      path: file,
      follow: options.follow ?? false,
      bytesPerSecond: options.rate && bytesPerSecond,
    };
  return { kind: tcp ? 'tcp' : 'udp', host, port };
}

/** Lines that nobody reads are dropped instead of filling memory. */
function printDebug(text: string): void {
  if (process.stderr.writableLength < MAX_UNREAD_DEBUG_BYTES) printError(text);
}

/** Prints the counts now and then, but only when something more has gone wrong. */
function reportFaults(counters: () => SpyCounters): () => void {
  let reported = 0;
  return every(realTimers, REPORT_EVERY_MS, () => {
    const now = counters();
    const faults = now.streams.flatMap((stream) => FAULTS.map((fault) => stream[fault]));
    const total = faults.reduce((sum, count) => sum + count, now.foreign);
    if (total > reported) countLines(now).forEach(printError);
    reported = total;
  });
}

function countLines({ streams, foreign }: SpyCounters): string[] {
  const lines = streams
    .filter((counts) => counts.blocks > 0 || FAULTS.some((fault) => counts[fault] > 0))
    .map((counts) => {
      const faults = FAULTS.map((fault) => `${counts[fault]} ${fault}`).join(', ');
      return `stream ${counts.stream}: ${counted(counts.blocks, 'block')}, ${counted(counts.bytes, 'byte')}, ${faults}`;
    });
  if (lines.length === 0) lines.push('No blocks came');
  return foreign > 0 ? [...lines, `${counted(foreign, 'foreign packet')} belonged to no stream`] : lines;
}
