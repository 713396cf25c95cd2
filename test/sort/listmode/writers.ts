// Writers of list-mode files, made from the published layouts and sharing nothing with the readers.

export interface MadeHit {
  board?: number;
  channel?: number;
  /** In the format's own unit: ps for CoMPASS, and ticks of the clock for the others. */
  time: number | bigint;
  energy: number;
  short?: number;
  flags?: number;
  samples?: number;
}

export function wordsOf(words: readonly number[]): Buffer {
  const bytes = Buffer.alloc(4 * words.length);
  words.forEach((word, index) => bytes.writeUInt32LE(word >>> 0, 4 * index));
  return bytes;
}

function traceOf(samples: number): Buffer {
  const bytes = Buffer.alloc(2 * samples);
  for (let index = 0; index < samples; index++) bytes.writeUInt16LE(2700 + ((index * 7) % 23), 2 * index);
  return bytes;
}

export interface CompassOptions {
  /** The low four bits of the header: 1 energy, 2 calibrated energy, 4 short-gate energy, 8 waveform. */
  bits?: number;
  version?: 1 | 2;
  header?: boolean;
}

/** The calibrated energy is a quarter more than the energy. The flags say `fine time` unless they are given. */
export function compassRecord(
  hit: MadeHit,
  { version = 2, bits = version === 1 ? 13 : 5 }: CompassOptions = {},
): Buffer {
  const head = Buffer.alloc(33);
  head.writeUInt16LE(hit.board ?? 0, 0);
  head.writeUInt16LE(hit.channel ?? 0, 2);
  let at = head.writeBigUInt64LE(BigInt(hit.time), 4);
  if (bits & 1) at = head.writeUInt16LE(hit.energy, at);
  if (bits & 2) at = head.writeDoubleLE(hit.energy + 0.25, at);
  if (bits & 4) at = head.writeUInt16LE(hit.short ?? hit.energy >> 2, at);
  at = head.writeUInt32LE(hit.flags ?? 0x4000, at);
  if (!(bits & 8)) return head.subarray(0, at);
  if (version === 2) at = head.writeUInt8(1, at);
  at = head.writeUInt32LE(hit.samples ?? 0, at);
  return Buffer.concat([head.subarray(0, at), traceOf(hit.samples ?? 0)]);
}

export function compassFile(hits: readonly MadeHit[], options: CompassOptions = {}): Buffer {
  const { version = 2, bits = 5, header = version === 2 } = options;
  return Buffer.concat([
    Buffer.from(header ? [0xe0 | bits, 0xca] : []),
    ...hits.map((hit) => compassRecord(hit, options)),
  ]);
}

export interface PixieHit extends MadeHit {
  /** The upper half of the third word. */
  cfd?: number;
}

export interface PixieOptions {
  headerWords?: number;
  firmware?: number;
}

/** The board is 16 * crate + slot. Flag 1 is pile-up, and 2 is out of range. Firmware 46540 is that of 250 MHz. */
export function pixieRecord(hit: PixieHit, { headerWords = 4, firmware = 34688 }: PixieOptions = {}): Buffer {
  const { board = 2, channel = 0, samples = 0, flags = 0, cfd = 0 } = hit;
  const time = BigInt(hit.time);
  const outOfRange = (flags >> 1) & 1;
  const id = channel | (board << (firmware >= 46540 ? 6 : 4));
  let first = id | (headerWords << 12) | ((headerWords + samples / 2) << 17) | ((flags & 1) << 31);
  let last = hit.energy | (samples << 16);
  if (firmware < 29432) first |= outOfRange << 30;
  else last |= outOfRange << (firmware < 34688 ? 15 : 31);
  const sums = Array.from({ length: headerWords - 4 }, (_, index) => 90_000 + 17 * index);
  const head = [first, Number(time & 0xffffffffn), Number(time >> 32n) | (cfd << 16), last, ...sums];
  return Buffer.concat([wordsOf(head), traceOf(samples)]);
}

export function pixieFile(hits: readonly PixieHit[], options: PixieOptions = {}): Buffer {
  return Buffer.concat(hits.map((hit) => pixieRecord(hit, options)));
}

export const LDF_BUFFER_WORDS = 8194;

/** Each spill has its hits module by module, then an empty module and a wall-clock time. */
export function ldfFile(spills: readonly (readonly PixieHit[])[], options: PixieOptions = {}): Buffer {
  const buffer = (tag: string, length: number, content: Buffer[] = []): Buffer => {
    const bytes = Buffer.alloc(4 * LDF_BUFFER_WORDS, 0xff);
    Buffer.concat([Buffer.from(tag), wordsOf([length]), ...content]).copy(bytes);
    return bytes;
  };
  const data: Buffer[][] = [[]];
  let room = LDF_BUFFER_WORDS - 4;
  for (const hits of spills) {
    const boards = [...new Set(hits.map(({ board }) => board))];
    const modules = boards.map((board) =>
      pixieFile(
        hits.filter((hit) => hit.board === board),
        options,
      ),
    );
    let rest = Buffer.concat([
      ...modules.flatMap((records, module) => [wordsOf([records.length / 4 + 2, module]), records]),
      wordsOf([2, boards.length, 4, 1000, 1_700_000_000, 0]),
    ]);
    const chunks: { payload: Buffer; into: Buffer[] }[] = [];
    const add = (payload: Buffer, most: number): number => {
      if (room < 6) [room] = [LDF_BUFFER_WORDS - 4, data.push([])];
      const taken = payload.subarray(0, Math.min(most, 4 * (room - 4)));
      chunks.push({ payload: taken, into: data.at(-1)! });
      room -= taken.length / 4 + 4;
      return taken.length;
    };
    while (rest.length > 0) rest = rest.subarray(add(rest, Infinity));
    add(wordsOf([2, 9999]), 8);
    chunks.forEach(({ payload, into }, number) => {
      into.push(wordsOf([payload.length + 12, chunks.length, number]), payload, wordsOf([-1]));
    });
  }
  return Buffer.concat([
    buffer('DIR ', 8192, [wordsOf([LDF_BUFFER_WORDS, data.length + 4, 0, 1, 7, 2]), Buffer.alloc(4 * 8186)]),
    buffer('HEAD', 64, [Buffer.from('HHIRF   L003    LIST DATA       01/02/27 10:00  a made run'.padEnd(128))]),
    ...data.map((content) => buffer('DATA', 8192, content)),
    buffer('EOF ', 8192),
    buffer('EOF ', 8192),
  ]);
}

export interface GebHit extends MadeHit {
  /** 1 unless it is given. */
  type?: number;
  tag?: number;
  points?: number;
}

/** The channel is the crystal, and the energy is in keV. */
export function gebRecord({ type = 1, tag = 0xabcd5678, points = 2, channel = 0, time, energy }: GebHit): Buffer {
  const payload = type === 1 ? Buffer.alloc(80 + 24 * points) : traceOf(12 * points);
  if (type === 1) {
    wordsOf([tag, channel, points]).copy(payload);
    payload.writeFloatLE(energy, 12);
    payload.writeBigInt64LE(BigInt(time), 32);
    for (let point = 0; point < points; point++) {
      [11.5, -3.25, 40, energy / points].forEach((value, index) =>
        payload.writeFloatLE(value, 80 + 24 * point + 4 * index),
      );
      payload.writeInt32LE(7 + point, 96 + 24 * point);
    }
  }
  const head = wordsOf([type, payload.length, 0, 0]);
  head.writeBigInt64LE(BigInt(time), 8);
  return Buffer.concat([head, payload]);
}

export const gebFile = (hits: readonly GebHit[]): Buffer => Buffer.concat(hits.map(gebRecord));

export interface OrtecOptions {
  style?: number;
  /** What the header says. Both are 0 unless they are given, as in a file that is being written. */
  realS?: number;
  liveS?: number;
  calibration?: [number, number, number];
  /** The clock words run from `startS` to `endS`, which is the time of the last hit unless it is given. */
  startS?: number;
  endS?: number;
  liveShare?: number;
}

export function ortecHeader({ style = 2, realS = 0, liveS = 0, calibration }: OrtecOptions = {}): Buffer {
  const header = Buffer.alloc(256);
  header.writeInt32LE(-13, 0);
  header.writeInt32LE(style, 4);
  // 2023-03-15 at 18:00.
  header.writeDoubleLE(45000.75, 8);
  header.writeUInt8(calibration ? 1 : 0, 201);
  header.write('keV', 202);
  calibration?.forEach((term, index) => header.writeFloatLE(term, 206 + 4 * index));
  header.writeInt32LE(style === 2 ? 16384 : 1024 * Math.min(style, 2), 231);
  header.writeFloatLE(realS, 239);
  header.writeFloatLE(liveS, 243);
  return header;
}

/** The hits are in order, with times in ticks: 1 us in style 1, 200 ns in style 2 and 80 ns in style 4. */
export function ortecFile(hits: readonly MadeHit[], options: OrtecOptions = {}): Buffer {
  const { style = 2, startS = 0, endS = 0, liveShare = 1 } = options;
  const perSecond = style === 1 ? 1e6 : style === 2 ? 5e6 : 12.5e6;
  const period = style === 1 ? 2 ** 20 : perSecond / 100;
  const words: number[] = [];
  let count = Math.floor((startS * perSecond) / period);
  const clockUpTo = (time: number): void => {
    for (; count * period <= time; count++) {
      if (style === 1) words.push(2 ** 31 + ((count * period) % 2 ** 31));
      else words.push(2 ** 30 + (Math.floor(count * liveShare) % 2 ** 30), 2 ** 31 + (count % 2 ** 30));
      if (style === 2) words.push(0x04000003, 0x05000001, 0x06000000);
    }
  };
  for (const { time, energy } of hits) {
    clockUpTo(Number(time));
    if (style === 1) words.push(energy * 2 ** 21 + (Number(time) % 2 ** 21));
    else words.push(3 * 2 ** 30 + energy * 2 ** (style === 2 ? 16 : 17) + (Number(time) % period));
  }
  clockUpTo(endS * perSecond);
  return Buffer.concat([ortecHeader(options), wordsOf(words)]);
}
