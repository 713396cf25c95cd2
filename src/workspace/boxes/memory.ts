// An engine fills detectors, so what all its logins hold in boxes is bounded.
import { UserError } from '../../common/errors.js';
import type { MemoryAccount } from '../../engine/site-state.js';
import type { LoginContext } from '../workspace.js';
import { bytesOf, type Dataset, MIB } from './dataset.js';

export const LIMIT_BYTES = { login: 512 * MIB, engine: 1024 * MIB };

function isOpen({ workspace, terminal, signal }: MemoryAccount): boolean {
  return workspace.deref()?.loggedOut === false && !terminal?.closed && !signal?.aborted;
}

function heldBy({ workspace, reservedBytes }: MemoryAccount): number {
  return (workspace.deref()?.boxes.bytes ?? 0) + reservedBytes;
}

/** Sets memory aside, or refuses. Call what it returns once the data is in a box, or has been given up. */
export function reserve(
  { engine, workspace, terminal, signal }: LoginContext,
  bytes: number,
  name: string,
): () => void {
  if (!engine) return () => undefined;
  const accounts = engine.siteState.memoryAccounts.filter(isOpen);
  engine.siteState.memoryAccounts = accounts;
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
export function checkMemoryFor(context: LoginContext, datasets: readonly Dataset[]): void {
  const held = new Set(context.workspace.boxes.datasets);
  const fresh = [...new Set(datasets.flatMap(({ lineage }) => lineage))].filter((dataset) => !held.has(dataset));
  const bytes = fresh.reduce((sum, { item }) => sum + bytesOf(item), 0);
  reserve(context, bytes, datasets[0]?.name ?? 'This')();
}
