import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import { DataSource, type EntityManager } from 'typeorm';
import type { Period } from '../../aviation/instant.js';
import { NotificationsService, notify } from '../database/notifications.service.js';
import { codeOf, messageOf } from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import { DataRevisionRepository } from './data-revision.repository.js';

export type BulkKind = 'flights' | 'observations' | 'forecasts';

/** A committed write. The period covers the scheduled departures, observation times or issue times touched. */
export interface DataChange extends Period {
  kind: BulkKind;
  /** Origins of the flights touched; absent when there are too many to list. */
  airports?: string[];
  /** Stations of the reports touched; absent when there are too many to list. */
  stations?: string[];
}

/** The change is undefined after a reconnection, when anything may have been missed. */
export type DataChangeListener = (change: DataChange | undefined) => unknown;

interface Touched extends Period {
  places: Set<string>;
}

const TOPIC = 'history';
const MAX_LISTED_PLACES = 500;
const DEADLOCK = '40P01';
const MAX_ATTEMPTS = 3;
const log = loggerFor('history');

/** Tells every process which stored flights, observations or forecasts a committed write has changed. */
@Injectable()
export class DataChangesService {
  private readonly processId = randomUUID();
  private readonly listeners = new Set<DataChangeListener>();
  private readonly pending = new WeakMap<EntityManager, Map<BulkKind, Touched>>();

  constructor(
    private readonly source: DataSource,
    private readonly notifications: NotificationsService,
    private readonly revision: DataRevisionRepository,
  ) {}

  /** A writer in this process waits for the listener's promise. Resolves with a function that unsubscribes. */
  async subscribe(listener: DataChangeListener): Promise<() => void> {
    const unsubscribe = await this.notifications.subscribe<{ change: DataChange; deliveredIn?: string }>(
      TOPIC,
      (message) => (message?.deliveredIn === this.processId ? undefined : listener(message?.change)),
    );
    this.listeners.add(listener);
    return () => {
      this.listeners.delete(listener);
      unsubscribe();
    };
  }

  /**
   * Runs writes as one transaction, and resolves once this process's listeners have followed them. After a
   * deadlock `work` runs again. A repository's `upsert` does all this itself when given no transaction.
   */
  async transaction<Result>(work: (transaction: EntityManager) => Promise<Result>): Promise<Result> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.commitAndDeliver(work);
      } catch (error) {
        if (codeOf(error) !== DEADLOCK || attempt === MAX_ATTEMPTS) throw error;
      }
    }
  }

  /** For repositories: notes a write, to be announced when its transaction commits. */
  async record(transaction: EntityManager, kind: BulkKind, touched: Touched): Promise<void> {
    const pending = this.pending.get(transaction);
    if (!pending) return this.announce(transaction, changeOf(kind, touched));
    const { from, to, places } = pending.get(kind) ?? touched;
    pending.set(kind, {
      from: Math.min(from, touched.from),
      to: Math.max(to, touched.to),
      places: new Set([...places, ...touched.places]),
    });
  }

  private async commitAndDeliver<Result>(
    work: (transaction: EntityManager) => Promise<Result>,
  ): Promise<Result> {
    const changes: DataChange[] = [];
    const result = await this.source.transaction(async (transaction) => {
      const pending = new Map<BulkKind, Touched>();
      this.pending.set(transaction, pending);
      const outcome = await work(transaction);
      // Last, because raising a revision holds up other writers until the commit.
      for (const kind of [...pending.keys()].sort()) changes.push(changeOf(kind, pending.get(kind)!));
      for (const change of changes) await this.announce(transaction, change, this.processId);
      return outcome;
    });
    for (const change of changes) {
      await Promise.all([...this.listeners].map((listener) => deliver(listener, change)));
    }
    return result;
  }

  private async announce(
    transaction: EntityManager,
    change: DataChange,
    deliveredIn?: string,
  ): Promise<void> {
    await this.revision.raise(change.kind, transaction);
    await notify(transaction, TOPIC, { change, deliveredIn });
  }
}

function changeOf(kind: BulkKind, { from, to, places }: Touched): DataChange {
  if (places.size > MAX_LISTED_PLACES) return { kind, from, to };
  return { kind, from, to, [kind === 'flights' ? 'airports' : 'stations']: [...places] };
}

/** The write is committed, so a listener's failure is not the writer's. */
async function deliver(listener: DataChangeListener, change: DataChange): Promise<void> {
  try {
    await listener(change);
  } catch (error) {
    log.warn({ reason: messageOf(error) }, 'Could not follow a change');
  }
}
