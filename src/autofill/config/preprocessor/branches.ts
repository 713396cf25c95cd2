import type { Finding, Place } from '../source-error.js';
import { Fault } from './faults.js';

interface Branch {
  opened: Place;
  /** `waiting` until a condition holds, and `done` once that part has been read. */
  state: 'waiting' | 'reading' | 'done';
  hadElse: boolean;
}

/** The `#if` groups that are open in one file. A condition is only worked out when its answer matters. */
export class Branches {
  private readonly open: Branch[] = [];

  get reading(): boolean {
    return (this.open.at(-1)?.state ?? 'reading') === 'reading';
  }

  begin(place: Place, condition: () => boolean): void {
    const branch: Branch = { opened: place, state: this.reading ? 'waiting' : 'done', hadElse: false };
    this.open.push(branch);
    advance(branch, condition);
  }

  alternative(directive: 'elif' | 'else', place: Place, condition: () => boolean): void {
    const branch = this.open.at(-1);
    if (!branch) throw new Fault(place, `#${directive} has no #if`);
    if (branch.hadElse) throw new Fault(place, `#${directive} comes after #else`);
    branch.hadElse = directive === 'else';
    advance(branch, condition);
  }

  end(place: Place): void {
    if (!this.open.pop()) throw new Fault(place, '#endif has no #if');
  }

  unclosed(): Finding[] {
    return this.open.map(({ opened }) => ({ place: opened, message: 'this #if has no #endif' }));
  }
}

function advance(branch: Branch, condition: () => boolean): void {
  const waiting = branch.state === 'waiting';
  // If the condition throws, no part of the group is read.
  branch.state = 'done';
  if (waiting) branch.state = condition() ? 'reading' : 'waiting';
}
