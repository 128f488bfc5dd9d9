import { choiceSetting } from './environment.js';

/** What this process does in the background. A command has no duties: it starts no timer, poller or worker. */
export class ProcessRole {
  constructor(
    /** Answers REST and gRPC calls. */
    readonly api: boolean,
    /** Takes jobs, runs schedules and polls the weather. */
    readonly worker: boolean,
  ) {}

  static readonly none = new ProcessRole(false, false);

  static fromRole(): ProcessRole {
    const role = choiceSetting('FLIGHTCAST_ROLE', ['all', 'api', 'worker'], 'all');
    return new ProcessRole(role !== 'worker', role !== 'api');
  }
}
