import { basename, dirname, join } from 'node:path';
import { ByteSource } from '../../common/byte-source.js';
import { at } from '../../common/collections.js';
import { orUndefined } from '../../common/errors.js';
import { readdirSync } from '../../common/file-system.js';
import type { ListSettings } from '../hits/hit-reader.js';
import { compassLayouts, headerBitsAt } from './compass.js';
import { type Input, viewOf } from './input.js';
import { bestAligned, findRecords, RECORDS_PROBED } from './recognise-records.js';
import { type Chain, chainAt, isOdd } from './record-chain.js';
import { FILE_HEADER_BYTES } from './record-layout.js';

/** So many sound records bear a header out. With fewer, the header may itself be what is damaged. */
const CONFIRMING_RECORDS = 16;
/** The headers by how likely they are. A record with only a short-gate energy looks just like one with only an energy. */
const LIKELIEST_FIRST = [5, 1, 7, 3, 13, 9, 15, 11, 6, 2, 14, 10, 4, 12, 0, 8];

/** The records after the file's header, if it has one. They are `confirmed` if they leave no doubt of it. */
export function recordsAfterHeader(
  input: Input,
  settings: ListSettings,
): { chain: Chain; confirmed: boolean } | undefined {
  const bits = input.has(FILE_HEADER_BYTES) ? headerBitsAt(input.view, input.at) : undefined;
  if (bits === undefined) return undefined;
  const chain = chainAt(input, at(compassLayouts(settings.fields).version2, bits), FILE_HEADER_BYTES, RECORDS_PROBED);
  const { links, stop } = chain;
  if (links.length === 0 && (stop === 'broken' || input.growing)) return undefined;
  if (links.length >= CONFIRMING_RECORDS) return { chain: bestAligned(input, chain), confirmed: true };
  return { chain, confirmed: (stop === 'end' || stop === 'enough') && !links.some(isOdd) };
}

/** Version 1 has no header, and nor may the later parts of a run in version 2. */
export function recordsWithoutHeader(input: Input, path: string, settings: ListSettings): Chain | undefined {
  const { version1, version2 } = compassLayouts(settings.fields);
  const ownBits = input.has(FILE_HEADER_BYTES) ? headerBitsAt(input.view, input.at) : undefined;
  const bits = ownBits ?? headerOfFirstPart(path);
  const hinted = bits === undefined ? [] : [at(version2, bits)];
  const all = [...new Set([...hinted, version1, ...LIKELIEST_FIRST.map((each) => at(version2, each))])];
  return (
    findRecords(input, all, settings.format === 'compass') ??
    (bits === undefined ? undefined : findRecords(input, hinted, true))
  );
}

/** CoMPASS calls the parts of a run `name.BIN`, `name_1.BIN`, `name_2.BIN` and so on. */
function headerOfFirstPart(path: string): number | undefined {
  const [, stem] = /^(.*)_\d+\.bin(\.gz)?$/is.exec(basename(path)) ?? [];
  if (stem === undefined) return undefined;
  const isPart = (name: string): boolean =>
    name.startsWith(stem) && /^(_0*[01])?\.bin(\.gz)?$/i.test(name.slice(stem.length));
  for (const name of (orUndefined(() => readdirSync(dirname(path))) ?? []).filter(isPart).sort()) {
    const bits = orUndefined(() => headerOf(join(dirname(path), name)));
    if (bits !== undefined) return bits;
  }
  return undefined;
}

function headerOf(path: string): number | undefined {
  const source = new ByteSource(path, path, { unpack: true });
  try {
    const head = Buffer.alloc(FILE_HEADER_BYTES);
    source.read(head, 0);
    return headerBitsAt(viewOf(head), 0);
  } finally {
    source.close();
  }
}
