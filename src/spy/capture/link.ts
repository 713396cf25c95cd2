import type { Packet } from './pcap.js';

const IP_TYPES = [0x0800, 0x86dd];
const VLAN_TYPES = [0x8100, 0x88a8, 0x9100];

type Unwrap = (frame: Buffer) => Buffer | undefined;

/** For a header that has an EtherType at `typeAt`, and ends at `bodyAt`. */
function typed(typeAt: number, bodyAt: number): Unwrap {
  return (frame) => {
    for (let [type, body] = [typeAt, bodyAt]; body <= frame.length; [type, body] = [body + 2, body + 4]) {
      if (IP_TYPES.includes(frame.readUInt16BE(type))) return frame.subarray(body);
      if (!VLAN_TYPES.includes(frame.readUInt16BE(type))) break;
    }
    return undefined;
  };
}

const LINKS: readonly { name: string; types: number[]; unwrap: Unwrap }[] = [
  { name: 'Ethernet', types: [1], unwrap: typed(12, 14) },
  { name: 'FDDI', types: [10], unwrap: typed(19, 21) },
  { name: 'Linux cooked', types: [113], unwrap: typed(14, 16) },
  { name: 'Linux cooked 2', types: [276], unwrap: typed(0, 20) },
  { name: 'BSD loopback', types: [0, 108], unwrap: (frame) => frame.subarray(4) },
  { name: 'raw IP', types: [12, 14, 101, 228, 229], unwrap: (frame) => frame },
];

export const LINK_NAMES = LINKS.map(({ name }) => name);

/** What takes the IP packet out of this packet's kind of frame, if the kind is known. */
export function unwrapperFor({ linkType }: Packet): Unwrap | undefined {
  return LINKS.find(({ types }) => types.includes(linkType))?.unwrap;
}
