import { userInfo } from 'node:os';

/** The groups of the password file. */
export const Group = { view: 0, privileged: 1, shell: 3, remote: 4 } as const;
export type Group = (typeof Group)[keyof typeof Group];

/** A user on a port. */
export interface Caller {
  user: string;
  group: Group;
  port: string;
  /** Whether the site lets this port intervene in the fill cycle. */
  console: boolean;
}

export const isViewer = ({ group }: Pick<Caller, 'group'>): boolean =>
  group !== Group.privileged && group !== Group.shell;

/** Why this caller may not touch the fill cycle, if that is so. */
export function whyCannotIntervene(caller: Caller): string | undefined {
  if (isViewer(caller)) return `${caller.user} may only view`;
  return caller.console ? undefined : `${caller.port} is not a console`;
}

/** Whoever runs this program. They own the work directory or have no site at all, so they need no password. */
export function ownerOnConsole(port: string): Caller {
  return { user: unixName(), group: Group.shell, port, console: true };
}

function unixName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no name.
    return 'owner';
  }
}
