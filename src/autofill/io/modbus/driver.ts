import { at, groupBy } from '../../../common/collections.js';
import type { Timers } from '../../../common/timers.js';
import { cardName, type Channel } from '../../config/array.js';
import type { Setup } from '../../config/settings.js';
import { type Card, cardsOf, channelKey, type Wire } from '../../config/wiring.js';
import { NO_ATTENTION } from '../../cycle/attention.js';
import type { CardReport, FieldIo, Proof, Reading } from '../field-io.js';
import type { Coil } from './coil.js';
import { type Layout, layOut, type Point } from './layout.js';
import { Link } from './link.js';
import { Module } from './module.js';
import { type LinkAddress, linkName, type ModbusPlan, moduleName } from './plan.js';
import { openSerial } from './serial.js';
import { statusOf } from './span.js';
import { type Gateway, openTcp } from './tcp.js';
import { noReply, type Transport } from './transport.js';

/**
 * A reading outlasts one time-out on its link. A gap in the readings starts the confirming of liquid afresh, so
 * otherwise a silent neighbour could keep liquid from ever being confirmed.
 */
const FRESH_FOR_MS = { atLeast: 1000, beyondTimeout: 500 };

/** As long as it takes to lose a card. */
const STALL_REPORTED_AFTER_MS = 2400;

export type OpenLink = (link: LinkAddress, timeoutMs: number, gateway: Gateway) => Promise<Transport>;

const openLink: OpenLink = (link, timeoutMs, gateway) =>
  'device' in link ? openSerial(link, timeoutMs) : openTcp(link, timeoutMs, gateway);

interface Placed {
  point: Point;
  module: Module;
  coil: Coil | undefined;
}

/** The driver for remote I/O modules on Modbus TCP and RTU. */
export class ModbusIo implements FieldIo {
  private readonly installed: Card[];
  private readonly misfits: Layout['misfits'];
  private readonly modules: Module[] = [];
  private readonly links: Link[] = [];
  /** A channel of an input card can be both a contact and the dewar inhibit's coil. */
  private readonly byChannel: Map<number, Placed[]>;
  private readonly byCard: Map<number, Placed[]>;
  private readonly freshForMs: number;
  private attention = NO_ATTENTION;
  private proving: Module | undefined;
  private stopping: Promise<string[]> | undefined;

  constructor(
    setup: Setup,
    plan: ModbusPlan,
    private readonly timers: Timers,
    open: OpenLink = openLink,
  ) {
    this.freshForMs = Math.max(FRESH_FOR_MS.atLeast, plan.timeoutMs + FRESH_FOR_MS.beyondTimeout);
    const { points, misfits } = layOut(setup, plan.cards);
    [this.installed, this.misfits] = [cardsOf(setup), misfits];
    const apart = new Set(plan.cards.filter(({ ownConnection }) => ownConnection).map(moduleName));
    const lines = groupBy(points, ({ card }) => (apart.has(moduleName(card)) ? moduleName(card) : linkName(card.link)));
    const fills = (): 'none' | 'running' | 'ending' =>
      this.attention.isEnding ? 'ending' : this.attention.needed.length > 0 ? 'running' : 'none';
    for (const line of lines.values()) {
      const { link } = at(line, 0).card;
      const units = [...groupBy(line, ({ card }) => card.unit).values()];
      const modules = units.map((own) => new Module(at(own, 0).card, own, plan, timers.nowMs));
      this.modules.push(...modules);
      const [gateway, mayStall] = [{ waitMs: plan.gatewayWaitMs ?? 0 }, 'host' in link && modules.length > 1];
      const hasValveOpenElsewhere = (): boolean =>
        this.modules.some((module) => !modules.includes(module) && module.hasValveOpen);
      const options = { timers, timeoutMs: plan.timeoutMs, mayStall, fills, hasValveOpenElsewhere };
      this.links.push(new Link(modules, () => open(link, plan.timeoutMs, gateway), options));
    }
    const placed = this.modules.flatMap((module) =>
      module.spans
        .flatMap((span) => span.points)
        .map((point) => ({ point, module, coil: module.coils.find((coil) => coil.point === point) })),
    );
    this.byChannel = groupBy(placed, ({ point }) => channelKey(point.wire));
    this.byCard = groupBy(placed, ({ point }) => point.card.address);
  }

  async start(): Promise<void> {
    await Promise.all(this.links.map((link) => link.start()));
  }

  millivolts(channel: Channel): number | null {
    return this.valueOf(this.inputAt(channel));
  }

  ageMs(channel: Channel): number {
    const input = this.inputAt(channel);
    return input ? this.timers.nowMs() - input.module.spanOf(input.point).takenMs : Infinity;
  }

  input(channel: Channel): boolean | null {
    const raw = this.valueOf(this.inputAt(channel));
    return raw === null ? null : raw === 1;
  }

  works(channel: Channel): boolean {
    const placed = this.byChannel.get(channelKey(channel));
    return placed?.every(({ point, module, coil }) => !module.spanOf(point).lost && !coil?.fault) ?? false;
  }

  /** Whether the output was last read back as on, after the driver had tried to shut it. */
  stuckOn(channel: Channel): boolean {
    return this.byChannel.get(channelKey(channel))?.some(({ coil }) => coil?.stuckOn(this.timers.nowMs())) ?? false;
  }

  /** A sentence for each output that has come on by itself since the last call. */
  takeStrayOutputs(): string[] {
    const sentences = [];
    for (const { coils } of this.modules) {
      for (const coil of coils) {
        if (!coil.strayed) continue;
        coil.strayed = false;
        const { card, channel, use } = coil.point.wire;
        sentences.push(`The output for ${use} (card ${cardName(card)}, channel ${channel}) came on by itself.`);
      }
    }
    return sentences;
  }

  write(outputs: readonly Channel[], attention = NO_ATTENTION): void {
    const among = (channels: readonly Channel[]): ((point: Point) => boolean) => {
      const keys = new Set(channels.map(channelKey));
      return ({ wire }) => keys.has(channelKey(wire));
    };
    const [isOn, isNeeded] = [among(outputs), among(attention.needed)];
    this.attention = attention;
    for (const module of this.modules) module.want(isOn, isNeeded);
    for (const link of this.links) link.wake();
  }

  reading(wire: Wire): Reading {
    const placed = this.byChannel.get(channelKey(wire))?.find(({ point }) => point.wire.kind === wire.kind);
    const raw = placed?.module.spanOf(placed.point).raw(placed.point, this.timers.nowMs() - this.freshForMs);
    return { raw: raw ?? null, value: this.valueOf(placed) };
  }

  proveWatchdog(output: Channel, timeoutMs: number): void {
    const placed = this.byChannel.get(channelKey(output))?.find(({ coil }) => coil);
    this.proving = placed?.module;
    if (placed?.coil) placed.module.prove(placed.coil, timeoutMs);
  }

  stopProof(): void {
    this.proving?.stopProof();
  }

  get proof(): Proof | undefined {
    return this.proving?.proof && { outcome: this.proving.proof.outcome };
  }

  cards(): CardReport[] {
    return this.installed.map(({ address, kind }) => ({ address, kind, ...this.verdictOn(address) }));
  }

  stop(): Promise<string[]> {
    this.stopping ??= Promise.all(this.links.map((link) => link.stop())).then(() => [
      ...this.modules.flatMap((module) => module.notShut()),
      ...this.misfits
        .filter(({ wire }) => wire.kind === 'relay')
        .map(({ wire, detail }) => `${wire.use} could not be shut: ${detail}`),
    ]);
    return this.stopping;
  }

  private inputAt(channel: Channel): Placed | undefined {
    return this.byChannel.get(channelKey(channel))?.find(({ coil }) => !coil);
  }

  private valueOf(input: Placed | undefined): number | null {
    return input ? input.module.spanOf(input.point).value(input.point, this.timers.nowMs() - this.freshForMs) : null;
  }

  private verdictOn(card: number): Pick<CardReport, 'status' | 'detail'> {
    const misfit = this.misfits.find(({ wire }) => wire.card === card);
    if (misfit) return { status: misfit.status, detail: misfit.detail };
    const placed = this.byCard.get(card) ?? [];
    for (const { point, module } of placed) {
      const { lost } = module.spanOf(point);
      if (lost) return { status: statusOf(lost), detail: `${module.name}: ${lost.message}` };
      // The crew is told of it in the usual time, although the fills give a gateway longer.
      if (this.links.some((link) => link.stalledForMs >= STALL_REPORTED_AFTER_MS && link.holds(module)))
        return { status: 'NOT PRESENT', detail: `${module.name}: ${noReply().message}` };
    }
    const faults = placed.flatMap(({ coil }) => (coil?.fault ? [`${coil.name} ${coil.fault}`] : []));
    const { name, watchdog, coils } = at(placed, 0).module;
    const guarded = coils.length === 0 || placed.some(({ coil }) => coil);
    if (guarded && watchdog?.fault) faults.push(`${name}: ${watchdog.fault}`);
    return { status: faults.length > 0 ? 'FAILED' : 'OK', detail: faults.join(', ') };
  }
}
