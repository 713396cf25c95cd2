import { ByteSource } from '../../common/byte-source.js';
import { sumOf } from '../../common/collections.js';
import { UserError } from '../../common/errors.js';
import { MAGIC, readHeader } from '../../spy/block.js';
import type { HitReader, ListFormatName, OpenOptions } from '../hits/hit-reader.js';
import { GebLayout } from './geb.js';
import { BUFFER_BYTES, Input } from './input.js';
import { isLdf } from './ldf-chunks.js';
import { LdfReader } from './ldf.js';
import { ortecHeader } from './ortec-header.js';
import { OrtecReader } from './ortec.js';
import { PixieLayout } from './pixie.js';
import { recordsAfterHeader, recordsWithoutHeader } from './recognise-compass.js';
import { findRecords } from './recognise-records.js';
import type { Chain } from './record-chain.js';
import { RecordReader } from './record-reader.js';

const FORMAT_NAMES: Record<ListFormatName, string> = {
  compass: 'CoMPASS',
  ortec: 'ORTEC list-mode',
  pixie: 'Pixie-16 .bin',
  ldf: 'Pixie-16 .ldf',
  geb: 'GRETINA GEB',
};
/** The id and the mask of the event that begins a run. */
const MIDAS_BEGIN = Buffer.from([0x00, 0x80, 0x4d, 0x49]);
/** With less than this, a file that is growing may yet turn out to fit. */
const TELLING_BYTES = BUFFER_BYTES;

interface Recognised {
  format: ListFormatName;
  open: () => HitReader;
}

/**
 * A reader for a list-mode file, which may be gzipped. It is undefined if the content is of no such format, or if a
 * growing file is too short to tell yet. A file that is recognised but cannot be read is a UserError.
 */
export function openListFile(file: { path: string; name: string }, options: OpenOptions): HitReader | undefined {
  const growing = options.growing ?? false;
  const input = new Input(new ByteSource(file.path, file.name, { unpack: true, growing }), growing);
  let reader: HitReader | undefined;
  try {
    const found = recognise(input, file.path, options);
    const { format } = options.settings;
    if (format !== undefined && found?.format !== format) {
      if (!found && growing && !input.has(TELLING_BYTES)) return undefined;
      const instead = found ? `it is a ${FORMAT_NAMES[found.format]} file` : 'its content does not fit that format';
      throw new UserError(`The sort program says that ${file.name} is in the format "${format}", but ${instead}`);
    }
    reader = found?.open();
    return reader;
  } finally {
    if (!reader) input.source.close();
  }
}

/** The formats with the surest signs are tried first, and those that wrap Pixie records before the records alone. */
function recognise(input: Input, path: string, options: OpenOptions): Recognised | undefined {
  const { settings } = options;
  const head = input.peek(BUFFER_BYTES);
  if (head.subarray(0, MIDAS_BEGIN.length).equals(MIDAS_BEGIN)) {
    throw new UserError(
      `${input.source.name} is a TRIUMF MIDAS file, which egam cannot sort, as what its banks mean depends on the experiment`,
    );
  }
  if (holdsEventBlock(head)) return undefined;
  const records = (format: ListFormatName, chain: Chain | undefined): Recognised | undefined =>
    chain && { format, open: () => new RecordReader(input, options, chain) };
  const headed = recordsAfterHeader(input, settings);
  if (headed?.confirmed) return records('compass', headed.chain);
  const ortec = ortecHeader(input);
  if (ortec) return { format: 'ortec', open: () => new OrtecReader(input, options, ortec) };
  if (isLdf(input)) return { format: 'ldf', open: () => new LdfReader(input, options, new PixieLayout(settings)) };
  const candidates = [
    ['geb', () => findRecords(input, [new GebLayout(settings)], settings.format === 'geb')],
    ['pixie', () => findRecords(input, [new PixieLayout(settings)])],
    ['compass', () => recordsWithoutHeader(input, path, settings) ?? headed?.chain],
  ] as const;
  // A few records of one format turn up by chance among those of another, so the one that goes on furthest is taken.
  let best: { format: ListFormatName; chain: Chain } | undefined;
  for (const [format, find] of candidates) {
    const chain = find();
    if (chain?.ahead === 0 && chain.stop !== 'broken') return records(format, chain);
    if (chain && (!best || bytesIn(chain) > bytesIn(best.chain))) best = { format, chain };
  }
  return best && records(best.format, best.chain);
}

const bytesIn = ({ links }: Chain): number => sumOf(links.map(({ bytes }) => bytes));

function holdsEventBlock(head: Buffer): boolean {
  const found = head.indexOf(MAGIC);
  return found >= 0 && readHeader(head.subarray(found)) !== undefined;
}
