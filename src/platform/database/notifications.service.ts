import { Injectable, type OnModuleDestroy } from '@nestjs/common';
import pg from 'pg';
import { messageOf } from '../errors.js';
import { type Heartbeat, startHeartbeat } from '../heartbeat.js';
import { loggerFor } from '../logging/logger.js';
import { Database } from './database.js';
import { NOTIFICATION_CHANNEL } from './transaction.js';

const UPKEEP_MS = 1000;
/** Counted in heartbeats and not in time, so that a stall of this process is not blamed on Postgres. */
const BEATS_UNTIL_SILENT = 5;
const BEATS_UNTIL_LOST = 15;
const log = loggerFor('notifications');

/** The payload is undefined after a reconnection: anything may have been missed, so read everything again. */
type Listener<Payload> = (payload: Payload | undefined) => unknown;

/** One LISTEN connection for the process, opened by the first subscriber and kept open through outages. */
@Injectable()
export class NotificationsService implements OnModuleDestroy {
  private readonly subscriptions = new Set<{ topic: string; listener: Listener<unknown> }>();
  private client?: pg.Client;
  private upkeep?: Heartbeat;
  private listening?: Promise<void>;
  private unansweredBeats = 0;

  constructor(private readonly database: Database) {}

  /** Resolves, with a function that unsubscribes, once notifications arrive. */
  async subscribe<Payload>(topic: string, listener: Listener<Payload>): Promise<() => void> {
    const subscription = { topic, listener: listener as Listener<unknown> };
    this.subscriptions.add(subscription);
    await (this.listening ??= this.connect().finally(() => {
      this.upkeep = startHeartbeat(UPKEEP_MS, log, () =>
        this.client ? this.ping(this.client) : this.reconnect(),
      );
    }));
    return () => this.subscriptions.delete(subscription);
  }

  /** Whether Postgres is reachable, once something has subscribed. */
  get isConnected(): boolean {
    return this.client !== undefined && !this.isSilent;
  }

  /** Whether Postgres neither answers nor refuses, as when it is frozen or the network drops packets. */
  get isSilent(): boolean {
    return this.unansweredBeats >= BEATS_UNTIL_SILENT;
  }

  async onModuleDestroy(): Promise<void> {
    await this.listening?.catch(() => undefined);
    await this.upkeep?.stop();
    await this.client?.end();
  }

  private async connect(): Promise<void> {
    const client = new pg.Client({
      connectionString: this.database.url,
      application_name: 'flightcast-notifications',
      keepAlive: true,
      keepAliveInitialDelayMillis: 10_000,
      connectionTimeoutMillis: 5000,
    });
    client.on('error', (error) => {
      if (this.client !== client) return;
      log.warn({ reason: messageOf(error) }, 'Lost the connection to Postgres');
      this.client = undefined;
    });
    client.on('notification', (message) => {
      const { topic, payload } = JSON.parse(message.payload ?? '{}') as { topic: string; payload: unknown };
      this.deliver(payload, topic);
    });
    await client.connect();
    await client.query(`LISTEN ${NOTIFICATION_CHANNEL}`);
    this.client = client;
    this.unansweredBeats = 0;
  }

  private async ping(client: pg.Client): Promise<void> {
    if (this.unansweredBeats++ === 0) {
      client.query('SELECT 1').then(
        () => (this.unansweredBeats = 0),
        // The connection's own error follows.
        () => undefined,
      );
    } else if (this.unansweredBeats > BEATS_UNTIL_LOST) {
      log.warn('Postgres does not answer');
      this.client = undefined;
      await client.end();
    }
  }

  private async reconnect(): Promise<void> {
    try {
      await this.connect();
    } catch {
      return;
    }
    log.info('Connected to Postgres again');
    this.listening = Promise.resolve();
    this.deliver(undefined);
  }

  private deliver(payload: unknown, onlyTopic?: string): void {
    for (const { topic, listener } of this.subscriptions) {
      if (onlyTopic !== undefined && topic !== onlyTopic) continue;
      new Promise((resolve) => resolve(listener(payload))).catch((error: unknown) =>
        log.warn({ topic, reason: messageOf(error) }, 'Could not follow a change'),
      );
    }
  }
}
