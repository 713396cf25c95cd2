import { listed } from '../../common/words.js';
import { Assembler } from '../assembler.js';
import type { Intake } from '../intake.js';
import { IpReassembler } from './ip.js';
import { LINK_NAMES, unwrapperFor } from './link.js';
import type { Packet } from './pcap.js';

const UDP_HEADER_BYTES = 8;

/** Picks the datagrams for one port out of captured packets, and rebuilds blocks from them. */
export class Tap {
  readonly #ip = new IpReassembler();
  readonly #assembler: Assembler;
  #datagrams = 0;

  constructor(
    private readonly port: number,
    private readonly intake: Intake,
  ) {
    this.#assembler = new Assembler(intake);
  }

  take(packet: Packet): void {
    const unwrap = unwrapperFor(packet);
    if (!unwrap) this.intake.warn(`Link type ${packet.linkType} is not ${listed(LINK_NAMES, 'or')}, and is left out`);
    const ip = unwrap?.(packet.bytes);
    const datagram = ip ? this.#ip.take(ip) : 'other';
    if (datagram === 'waiting') return;
    if (datagram === 'cut short') this.intake.warn('Packets were cut short when captured: use tcpdump -s 0');
    if (typeof datagram === 'string' || datagram.length < UDP_HEADER_BYTES || datagram.readUInt16BE(2) !== this.port) {
      this.intake.foreign(`not a whole UDP datagram for port ${this.port}`);
      return;
    }
    this.#datagrams++;
    this.#assembler.take(datagram.subarray(UDP_HEADER_BYTES, datagram.readUInt16BE(4)));
  }

  end(): void {
    this.#assembler.end();
    if (this.#datagrams === 0) this.intake.warn(`The capture has no UDP datagram for port ${this.port}`);
  }
}
