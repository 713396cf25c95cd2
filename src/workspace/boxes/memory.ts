// Boxes can stay open for days, so they get only a part of the engine's budget, and commands have the rest.
import { isViewer } from '../../access/caller.js';
import { UserError } from '../../common/errors.js';
import type { MemoryAccount } from '../../engine/site-state.js';
import type { LoginContext } from '../workspace.js';
import { bytesOf, type Dataset, MIB } from './dataset.js';

/** As parts of the budget. Viewers get less, so that they can never use up the crew's share. */
const SHARES = { all: 3 / 4, viewers: 1 / 4 };

function isOpen({ workspace, terminal, signal }: MemoryAccount): boolean {
  return workspace.deref()?.loggedOut === false && !terminal?.closed && !signal?.aborted;
}

function heldBy({ workspace, reservedBytes }: MemoryAccount): number {
  return (workspace.deref()?.boxes.bytes ?? 0) + reservedBytes;
}

/** Sets memory aside, or refuses. Call what it returns once the data is in a box, or has been given up. */
export function reserve(
  { engine, workspace, terminal, signal, caller }: LoginContext,
  bytes: number,
  name: string,
): () => void {
  if (!engine) return () => undefined;
  const accounts = engine.siteState.memoryAccounts.filter(isOpen);
  engine.siteState.memoryAccounts = accounts;
  let own = accounts.find((account) => account.workspace.deref() === workspace);
  if (!own) {
    own = {
      workspace: new WeakRef(workspace),
      terminal,
      signal: terminal ? undefined : signal,
      reservedBytes: 0,
      isViewer: isViewer(caller),
    };
    accounts.push(own);
  }
  const check = (whose: string, those: readonly MemoryAccount[], share: number): void => {
    const limit = share * engine.memory.limitBytes;
    if (bytes <= 0 || those.reduce((sum, account) => sum + heldBy(account), bytes) <= limit) return;
    throw new UserError(
      `${name} would take ${whose} boxes over ${Math.round(limit / MIB)} MiB: CLOSE some, or use "egam view"`,
    );
  };
  if (own.isViewer)
    check(
      "the viewers'",
      accounts.filter((account) => account.isViewer),
      SHARES.viewers,
    );
  check("all users'", accounts, SHARES.all);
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
