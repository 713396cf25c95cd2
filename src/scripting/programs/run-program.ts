import { fork } from 'node:child_process';
import { causeOf, UserError } from '../../common/errors.js';
import { workerFile } from '../../common/package.js';
import { endGroup, type FromSupervisor, type ProgramOrder, type ProgramResult } from './protocol.js';

/** Runs an outside program under a supervisor, which ends it and clears up as soon as this side lets go or dies. */
export function runProgram(name: string, order: ProgramOrder, signal: AbortSignal): Promise<ProgramResult> {
  return new Promise((resolve, reject) => {
    if (signal.aborted) throw new UserError('Stopped');
    const supervisor = fork(workerFile('scripting/programs/supervisor'), {
      // Out of reach of the terminal's Ctrl-C, so that it outlives this process for long enough to do its job.
      detached: true,
      env: { TMPDIR: process.env.TMPDIR },
      execArgv: [],
      serialization: 'advanced',
      stdio: ['ignore', 'ignore', 'ignore', 'ipc'],
    });
    let group: number | undefined;
    const letGo = (): void => {
      signal.removeEventListener('abort', stop);
      endGroup(group);
      group = undefined;
      if (supervisor.connected) supervisor.disconnect();
    };
    const fail = (text: string): void => {
      reject(new UserError(text));
      letGo();
    };
    const stop = (): void => fail('Stopped');
    signal.addEventListener('abort', stop);
    supervisor.on('error', (error) => fail(`Cannot run ${name}: ${causeOf(error)}`));
    supervisor.on('disconnect', () => fail(`${name} was ended, as the process that supervised it died`));
    supervisor.on('message', (message: FromSupervisor) => {
      if ('group' in message) group = message.group;
      else if ('failure' in message) fail(`${name} ${message.failure}`);
      else {
        resolve(message.result);
        letGo();
      }
    });
    if (supervisor.connected) supervisor.send(order);
  });
}
