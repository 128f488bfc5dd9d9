import pg from 'pg';

/** A lock that all processes on a database share, held on its own connection and so freed if its holder dies. */
export class SessionLock {
  private client?: pg.Client;
  private isHeld = false;

  constructor(
    private readonly databaseUrl: string,
    private readonly name: string,
  ) {}

  /** Whether this holds the lock now. Ask before each piece of work: a lost connection loses the lock. */
  async tryAcquire(): Promise<boolean> {
    if (this.isHeld) return true;
    const client = (this.client ??= await this.connect());
    const { rows } = await client.query<{ locked: boolean }>(
      'SELECT pg_try_advisory_lock(hashtextextended($1, 0)) AS locked',
      [this.name],
    );
    return (this.isHeld = rows[0]?.locked ?? false);
  }

  async release(): Promise<void> {
    const { client } = this;
    this.forget();
    await client?.end();
  }

  private async connect(): Promise<pg.Client> {
    const client = new pg.Client({
      connectionString: this.databaseUrl,
      keepAlive: true,
      keepAliveInitialDelayMillis: 30_000,
      connectionTimeoutMillis: 5000,
    });
    client.on('error', () => this.client === client && this.forget());
    await client.connect();
    return client;
  }

  private forget(): void {
    this.client = undefined;
    this.isHeld = false;
  }
}
