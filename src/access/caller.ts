import { userInfo } from 'node:os';

/** The groups of the password file. */
export const Group = { view: 0, privileged: 1, operator: 2, shell: 3, remote: 4 } as const;
export type Group = (typeof Group)[keyof typeof Group];

/** A user on a port. */
export interface Caller {
  user: string;
  group: Group;
  port: string;
  /** Whether the site lets this port intervene in the fill cycle. */
  console: boolean;
  /** They came in by an account of the users file, and last only as long as it does. The directory's owner has none. */
  hasAccount?: boolean;
  /** They have a shell as the account that runs egam, and have not logged in as one of the site's users. */
  isOwner?: boolean;
}

/** What a command can ask for. `operate` is the work of a shift, and `intervene` is closed to operators. */
export type Privilege = 'operate' | 'intervene';

/** Only these may change what the site is, or what others will run. */
export const isPrivileged = ({ group }: Pick<Caller, 'group'>): boolean =>
  group === Group.privileged || group === Group.shell;

/** Neither privileged nor an operator. */
export const isViewer = ({ group }: Pick<Caller, 'group'>): boolean =>
  !isPrivileged({ group }) && group !== Group.operator;

/** Why this caller may not do the work of a shift, if that is so. */
export function whyCannotOperate(caller: Caller): string | undefined {
  if (isViewer(caller)) return standingOf(caller);
  return caller.console ? undefined : `${caller.port} is not a console`;
}

/** Why this caller may not do all that a privileged user does on a console, if that is so. */
export function whyCannotIntervene(caller: Caller): string | undefined {
  return caller.group === Group.operator ? standingOf(caller) : whyCannotOperate(caller);
}

export function whyLacks(privilege: Privilege | undefined, caller: Caller): string | undefined {
  return privilege && { operate: whyCannotOperate, intervene: whyCannotIntervene }[privilege](caller);
}

/** For a refusal to someone who is not privileged. */
export const standingOf = (caller: Caller): string =>
  `${caller.user} ${isViewer(caller) ? 'may only view' : 'is an operator'}`;

/** Whoever runs this program. They own the work directory or have no site at all, so they need no password. */
export function ownerOnConsole(port: string): Caller {
  return { user: unixName(), group: Group.shell, port, console: true, isOwner: true };
}

function unixName(): string {
  try {
    return userInfo().username;
  } catch {
    // A container may run under a number that has no name.
    return 'owner';
  }
}
