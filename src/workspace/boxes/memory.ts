// An engine fills detectors, so what all its logins hold in boxes is bounded.
import { UserError } from '../../common/errors.js';
import type { Engine } from '../../engine/engine.js';
import type { Context } from '../../commands/core/context.js';
import type { Workspace } from '../workspace.js';
import { bytesOf, type Dataset, MIB } from './dataset.js';

export const LIMIT_BYTES = { login: 512 * MIB, engine: 1024 * MIB };

interface Account {
  /** Weak, so that a login which vanishes takes its data with it. */
  workspace: WeakRef<Workspace>;
  terminal: Context['terminal'];
  /** A script has no terminal, and its signal tells when it has gone. */
  signal: AbortSignal | undefined;
  /** Of loads that are under way. */
  reservedBytes: number;
}

const ledgers = new WeakMap<Engine, Account[]>();

function isOpen({ workspace, terminal, signal }: Account): boolean {
  return workspace.deref()?.loggedOut === false && !terminal?.closed && !signal?.aborted;
}

function heldBy({ workspace, reservedBytes }: Account): number {
  return (workspace.deref()?.boxes.datasets ?? []).reduce((sum, { item }) => sum + bytesOf(item), reservedBytes);
}

/** Sets memory aside, or refuses. Call what it returns once the data is in a box, or has been given up. */
export function reserve({ engine, workspace, terminal, signal }: Context, bytes: number, name: string): () => void {
  if (!engine) return () => undefined;
  const accounts = (ledgers.get(engine) ?? []).filter(isOpen);
  ledgers.set(engine, accounts);
  let own = accounts.find((account) => account.workspace.deref() === workspace);
  if (!own) {
    own = { workspace: new WeakRef(workspace), terminal, signal: terminal ? undefined : signal, reservedBytes: 0 };
    accounts.push(own);
  }
  const refuse = (whose: string, limit: number, advice: string): UserError =>
    new UserError(`${name} would take ${whose} boxes over ${limit / MIB} MiB: ${advice}, or use "egam view"`);
  if (bytes > 0 && heldBy(own) + bytes > LIMIT_BYTES.login) throw refuse('your', LIMIT_BYTES.login, 'CLOSE some');
  if (bytes > 0 && accounts.reduce((sum, account) => sum + heldBy(account), bytes) > LIMIT_BYTES.engine) {
    throw refuse("all users'", LIMIT_BYTES.engine, 'wait until some are closed');
  }
  const account = own;
  account.reservedBytes += bytes;
  return () => void (account.reservedBytes -= bytes);
}

/** Refuses datasets that boxes have no memory for, counting what they are made from. */
export function checkMemoryFor(context: Context, datasets: readonly Dataset[]): void {
  const held = new Set(context.workspace.boxes.datasets);
  const fresh = [...new Set(datasets.flatMap(({ lineage }) => lineage))].filter((dataset) => !held.has(dataset));
  const bytes = fresh.reduce((sum, { item }) => sum + bytesOf(item), 0);
  reserve(context, bytes, datasets[0]?.name ?? 'This')();
}
