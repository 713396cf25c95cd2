import { at } from '../common/collections.js';
import { type ByteOrder, STREAMS } from './block.js';
import { Intake, type SpyCounters, type SpyListeners } from './intake.js';
import { RingWriter } from './ring/writer.js';
import { ringPath, type SpySettings } from './settings.js';
import { type FileOutlet, type ListReading, type Source, untilStopped } from './sources/source.js';

export { wrapPayload } from './block.js';
export type { SpyCounters, SpyListeners, StreamCounters } from './intake.js';
export { RunRecorder } from './recorder.js';
export { type RingBlock, RingReader } from './ring/reader.js';
export { defaultRingRoot, ringPath, type SourceSettings, type SpySettings, USUAL_RING } from './settings.js';

export interface Spy extends Source {
  readonly warnings: readonly string[];
  counters(): SpyCounters;
  /** Puts a payload in a stream's ring, as if it had come from the source. */
  feed(stream: number, payload: Uint8Array, order?: ByteOrder): void;
  /** Leaves the rings in place. Unlike `ended`, it never rejects. */
  stop(): Promise<void>;
}

/** What a source of files can be given. */
export interface FileHelp {
  /** Without it, only run files are read. */
  lists?: ListReading | undefined;
  /** The age of the next block that the slowest reader of a stream wants, or undefined if the file must wait for a reader. */
  slowestReader?: ((stream: number) => number | undefined) | undefined;
}

/** Resolves once all four rings exist and the source is listening. The spy runs on the caller's thread. */
export async function startSpy(
  settings: SpySettings,
  listeners: SpyListeners = {},
  { lists, slowestReader }: FileHelp = {},
): Promise<Spy> {
  const rings: RingWriter[] = [];
  const closeRings = (): void => rings.splice(0).forEach((ring) => ring.close());
  const intake = new Intake((payload, label) => at(rings, label.stream - 1).write(payload, label), settings, listeners);
  const stopping = new AbortController();
  // The other half of the ring is for a reader that is just taking its place.
  const hasRoom =
    slowestReader &&
    ((stream: number): boolean =>
      (rings[stream - 1]?.age ?? 0) - (slowestReader(stream) ?? -Infinity) < settings.slots / 2);
  let source: Source;
  try {
    for (const stream of STREAMS) rings.push(await RingWriter.open(ringPath(settings.ringRoot, stream), settings));
    source = await startSource(settings, intake, { signal: stopping.signal, hasRoom }, lists);
  } catch (error) {
    closeRings();
    throw error;
  }
  const ended = source.ended.finally(closeRings);
  const settled = ended.catch(() => undefined);
  return {
    ...source,
    ended,
    warnings: intake.warnings,
    counters: () => structuredClone(intake.counters),
    feed(stream, payload, order = 'big') {
      if (rings.length > 0) intake.block(stream, at(intake.counters.streams, stream - 1).blocks, payload, order);
    },
    stop() {
      stopping.abort();
      return settled;
    },
  };
}

async function startSource(
  { source, ringRoot }: SpySettings,
  intake: Intake,
  outlet: FileOutlet,
  lists: ListReading | undefined,
): Promise<Source> {
  const { signal } = outlet;
  switch (source.kind) {
    case 'udp':
      return (await import('./sources/udp.js')).listenUdp(source, intake, signal);
    case 'tcp':
      return (await import('./sources/tcp.js')).listenTcp(source, intake, signal);
    case 'capture':
      return (await import('./sources/capture.js')).capture(source, intake, signal);
    case 'pcap':
      return (await import('./sources/capture.js')).replayPcap(source, intake, signal);
    case 'ring':
      return (await import('./sources/ring.js')).copyRing(source.path, ringRoot, intake, signal);
    case 'file':
      if (lists) return (await import('./sources/any-file.js')).readAnyFile(source, intake, outlet, lists);
      return (await import('./sources/file.js')).replayFile(source, intake, outlet);
    case 'feed':
      return { description: 'blocks made in this program', ended: untilStopped(signal).stopped };
  }
}
