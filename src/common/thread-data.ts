// Posting a long array to or from a thread would hold up the screens while it is copied. Such arrays are handed over
// instead, and the copies that this needs are made a piece at a time. A long map waits in a port, and is taken in pieces.
import { setImmediate as otherWork } from 'node:timers/promises';
import { MessageChannel, MessagePort, receiveMessageOnPort } from 'node:worker_threads';

const MIN_LENGTH = 2 ** 15;
const PIECE_LENGTH = 2 ** 16;
const PIECE_ENTRIES = 500;

type Numbers = Float64Array | number[];
type Copying = [from: Numbers, to: Numbers][];

export interface Packed {
  data: unknown;
  transferList: (ArrayBuffer | MessagePort)[];
}

/** Only the objects and arrays that lead to something which `replace` changes are copied. */
function replacing(
  value: unknown,
  replace: (part: object) => object | undefined,
  done = new Map<object, unknown>(),
): unknown {
  if (typeof value !== 'object' || value === null) return value;
  if (done.has(value)) return done.get(value);
  const own = replace(value);
  if (own) done.set(value, own);
  const holdsObjects = Array.isArray(value)
    ? value.some((part) => typeof part === 'object')
    : value.constructor === Object;
  if (own || !holdsObjects) return own ?? value;
  let copy: object | undefined;
  for (const [key, part] of Object.entries(value)) {
    const replaced = replacing(part, replace, done);
    if (!Object.is(replaced, part))
      Reflect.set((copy ??= Object.assign(Array.isArray(value) ? [] : {}, value)), key, replaced);
  }
  if (copy) done.set(value, copy);
  return copy ?? value;
}

function copyPiece(from: Numbers, to: Numbers, start: number): void {
  const end = Math.min(from.length, start + PIECE_LENGTH);
  if (Array.isArray(to)) for (let at = start; at < end; at++) to.push(from[at] ?? NaN);
  else to.set(Array.isArray(from) ? from.slice(start, end) : from.subarray(start, end), start);
}

async function copyInPieces(copying: Copying): Promise<void> {
  for (const [from, to] of copying) {
    for (let start = 0; start < from.length; start += PIECE_LENGTH) {
      copyPiece(from, to, start);
      await otherWork();
    }
  }
}

function postedInPieces(map: ReadonlyMap<unknown, unknown>): MessagePort {
  const [{ port1, port2 }, entries] = [new MessageChannel(), [...map]];
  for (let start = 0; start < entries.length; start += PIECE_ENTRIES) {
    port1.postMessage(entries.slice(start, start + PIECE_ENTRIES));
  }
  port1.close();
  return port2;
}

async function receiveInPieces(port: MessagePort, map: Map<unknown, unknown>): Promise<void> {
  for (let piece; (piece = receiveMessageOnPort(port));) {
    for (const [key, value] of piece.message as [unknown, unknown][]) map.set(key, value);
    await otherWork();
  }
}

/** With `keep`, the sender goes on using its typed arrays, so it is copies that are handed over. */
export async function pack(value: unknown, keep: boolean): Promise<Packed> {
  const [copying, handedOver]: [Copying, Set<ArrayBuffer | MessagePort>] = [[], new Set()];
  const data = replacing(value, (part) => {
    if (part instanceof Map && part.size > PIECE_ENTRIES) {
      const packedMap = postedInPieces(part);
      handedOver.add(packedMap);
      return { packedMap };
    }
    const from = part as Numbers;
    const isList = Array.isArray(from);
    if (!(isList || ArrayBuffer.isView(from)) || from.length < MIN_LENGTH) return undefined;
    if (isList ? !from.every((each) => typeof each === 'number') : !(from.buffer instanceof ArrayBuffer))
      return undefined;
    const Type = (
      isList ? Float64Array : Buffer.isBuffer(from) ? Uint8Array : from.constructor
    ) as Float64ArrayConstructor;
    const to = isList || keep ? new Type(from.length) : from;
    if (to !== from) copying.push([from, to]);
    handedOver.add(to.buffer as ArrayBuffer);
    return isList ? { packedList: to } : to;
  });
  await copyInPieces(copying);
  return { data, transferList: [...handedOver] };
}

export async function unpack(data: unknown): Promise<unknown> {
  const [copying, maps]: [Copying, [MessagePort, Map<unknown, unknown>][]] = [[], []];
  const value = replacing(data, (part) => {
    if ('packedMap' in part && part.packedMap instanceof MessagePort) {
      const map = new Map<unknown, unknown>();
      maps.push([part.packedMap, map]);
      return map;
    }
    if (!('packedList' in part && part.packedList instanceof Float64Array)) return undefined;
    const list: number[] = [];
    copying.push([part.packedList, list]);
    return list;
  });
  await copyInPieces(copying);
  for (const [port, map] of maps) await receiveInPieces(port, map);
  return value;
}
