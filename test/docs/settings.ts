// Holds a block of TOML against the schema that it belongs to. Most blocks are only a part of their file.
import { misfitsOf, parseToml } from '../../src/common/toml.js';
import { checkSite, isSiteTable } from '../../src/engine/site/site.js';
import { PROGRAM_FILE } from '../../src/sort/program/schema.js';

/** The rest of a site file, so far as a block leaves it out. */
function asSite(block) {
  const cards = [
    { address: 0x4000, kind: 'adc', host: '192.0.2.10' },
    { address: 0x0400, kind: 'relay', host: '192.0.2.10' },
  ];
  const io = block.io
    ? { driver: 'modbus', ...(block.io.driver !== 'simulator' && { card: cards }), ...block.io }
    : { driver: 'simulator' };
  const autofill = { ...(!block.autofill?.detectors && { source: 'egam2.src' }), ...block.autofill };
  return { ...block, io, autofill };
}

export function settingsFailures(text: string): string[] {
  const block = parseToml(text, 'the block');
  if (Object.keys(block).some((name) => name !== 'version' && isSiteTable(name)))
    return (checkSite('/site', asSite(block)).misfits ?? []).map(({ message }) => message);
  const { error } = PROGRAM_FILE.safeParse({ version: 1, ...block }, { reportInput: true });
  return error ? misfitsOf(error).map(({ message }) => message) : [];
}
