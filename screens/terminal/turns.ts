const waiting = new Set<() => void>();

function takeTurn(): void {
  const [work] = waiting;
  if (!work) return;
  waiting.delete(work);
  if (waiting.size > 0) setImmediate(takeTurn);
  work();
}

/**
 * Runs some work when its turn comes, one to each pass of the event loop. A tick of the clock redraws every screen,
 * and a key on one of them must not have to wait for all the others.
 */
export function inTurn(work: () => void): void {
  if (waiting.size === 0) setImmediate(takeTurn);
  waiting.add(work);
}

export function anyWaiting(): boolean {
  return waiting.size > 0;
}
