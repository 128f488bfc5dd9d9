/** What this process does besides running a command. */
export class ProcessRole {
  constructor(
    /** Answers REST and gRPC calls. */
    readonly api: boolean,
    /** Takes jobs, runs schedules and polls the weather. */
    readonly worker: boolean,
  ) {}

  /** That of a command or a training process. */
  static readonly none = new ProcessRole(false, false);

  static named(name: 'all' | 'api' | 'worker'): ProcessRole {
    return new ProcessRole(name !== 'worker', name !== 'api');
  }
}
