const UDP = 17;
const IPV6_FRAGMENT = 44;
const IPV6_HEADER_BYTES = 40;
const MAX_DATAGRAM_BYTES = 65_535;
/** With the size of a datagram, these bound the memory at 4 MiB. */
const MAX_PENDING = 64;
const MAX_PIECES = 256;
/** Well short of the 65536 after which an IPv4 sender uses an identifier again. */
const MAX_WAIT_PACKETS = 4096;

interface Piece {
  key: string;
  offset: number;
  more: boolean;
  data: Buffer;
}

interface Pending {
  sincePacket: number;
  bytes: Buffer;
  /** The end of each piece, by its offset. */
  ends: Map<number, number>;
  filledBytes: number;
  totalBytes?: number;
}

/** Gives the UDP datagrams in a series of IP packets, joining those that were split. Checksums are not tested. */
export class IpReassembler {
  readonly #pending = new Map<string, Pending>();
  #packets = 0;

  /** A whole datagram with its UDP header, or why there is none. */
  take(packet: Buffer): Buffer | 'waiting' | 'other' | 'cut short' {
    this.#packets++;
    const version = (packet[0] ?? 0) >> 4;
    const piece = version === 4 ? ipv4Piece(packet) : version === 6 ? ipv6Piece(packet) : 'other';
    if (typeof piece === 'string') return piece;
    return piece.offset === 0 && !piece.more ? piece.data : this.#join(piece);
  }

  #join({ key, offset, more, data }: Piece): Buffer | 'waiting' | 'other' {
    const end = offset + data.length;
    const pending = this.#pendingFor(key);
    if (pending.ends.get(offset) === end && data.compare(pending.bytes, offset, end) === 0) return 'waiting';
    if (!more) pending.totalBytes ??= end;
    const limit = pending.totalBytes ?? MAX_DATAGRAM_BYTES;
    const clashes = [...pending.ends].some(([from, to]) => (from < end && offset < to) || to > limit);
    if (clashes || end > Math.min(limit, MAX_DATAGRAM_BYTES) || pending.ends.size >= MAX_PIECES) {
      this.#pending.delete(key);
      return 'other';
    }
    pending.bytes.set(data, offset);
    pending.ends.set(offset, end);
    pending.filledBytes += data.length;
    if (pending.filledBytes !== pending.totalBytes) return 'waiting';
    this.#pending.delete(key);
    return pending.bytes.subarray(0, limit);
  }

  #pendingFor(key: string): Pending {
    for (const [oldKey, { sincePacket }] of this.#pending) {
      if (this.#packets - sincePacket < MAX_WAIT_PACKETS && this.#pending.size <= MAX_PENDING) break;
      this.#pending.delete(oldKey);
    }
    const pending = this.#pending.get(key) ?? {
      sincePacket: this.#packets,
      bytes: Buffer.allocUnsafe(MAX_DATAGRAM_BYTES),
      ends: new Map<number, number>(),
      filledBytes: 0,
    };
    this.#pending.set(key, pending);
    return pending;
  }
}

function ipv4Piece(packet: Buffer): Piece | 'other' | 'cut short' {
  if (packet.length < 20 || packet[9] !== UDP) return 'other';
  const [start, end] = [(packet.readUInt8(0) & 0xf) * 4, packet.readUInt16BE(2)];
  if (start < 20 || end <= start) return 'other';
  if (end > packet.length) return 'cut short';
  const place = packet.readUInt16BE(6);
  const key = packet.toString('hex', 12, 20) + packet.toString('hex', 4, 6);
  return { key, offset: (place & 0x1fff) * 8, more: (place & 0x2000) !== 0, data: packet.subarray(start, end) };
}

function ipv6Piece(packet: Buffer): Piece | 'other' | 'cut short' {
  const split = packet[6] === IPV6_FRAGMENT;
  const start = IPV6_HEADER_BYTES + (split ? 8 : 0);
  if (packet.length < start || packet[split ? IPV6_HEADER_BYTES : 6] !== UDP) return 'other';
  const end = IPV6_HEADER_BYTES + packet.readUInt16BE(4);
  if (end <= start) return 'other';
  if (end > packet.length) return 'cut short';
  const place = split ? packet.readUInt16BE(42) : 0;
  const key = split ? packet.toString('hex', 8, 40) + packet.toString('hex', 44, 48) : '';
  return { key, offset: place & 0xfff8, more: (place & 1) !== 0, data: packet.subarray(start, end) };
}
