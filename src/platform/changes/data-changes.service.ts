import { randomUUID } from 'node:crypto';
import { Injectable } from '@nestjs/common';
import type { Period } from '../../aviation/instant.js';
import { NotificationsService } from '../database/notifications.service.js';
import type { Transaction } from '../database/transaction.js';
import { messageOf } from '../errors.js';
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

export interface Touched extends Period {
  places: Set<string>;
}

const TOPIC = 'history';
const MAX_LISTED_PLACES = 500;

const log = loggerFor('history');

/** Tells every process which stored flights, observations or forecasts a committed write has changed. */
@Injectable()
export class DataChangesService {
  private readonly processId = randomUUID();
  private readonly listeners = new Set<DataChangeListener>();
  private readonly pending = new WeakMap<Transaction, Map<BulkKind, Touched>>();

  constructor(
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
   * Notes a write, to be announced when its transaction commits. The transaction resolves once this process's
   * listeners have followed it.
   */
  record(transaction: Transaction, kind: BulkKind, touched: Touched): void {
    const pending = this.pending.get(transaction) ?? this.announceAtCommit(transaction);
    const { from, to, places } = pending.get(kind) ?? touched;
    pending.set(kind, {
      from: Math.min(from, touched.from),
      to: Math.max(to, touched.to),
      places: new Set([...places, ...touched.places]),
    });
  }

  private announceAtCommit(transaction: Transaction): Map<BulkKind, Touched> {
    const pending = new Map<BulkKind, Touched>();
    this.pending.set(transaction, pending);
    // Last and in one order, because raising a revision holds up other writers until the commit.
    transaction.beforeCommit.push(async () => {
      for (const kind of [...pending.keys()].sort()) {
        const change = changeOf(kind, pending.get(kind)!);
        await this.revision.in(transaction).raise(kind);
        await transaction.notify(TOPIC, { change, deliveredIn: this.processId });
        transaction.afterCommit.push(() =>
          Promise.all([...this.listeners].map((listener) => deliver(listener, change))),
        );
      }
    });
    return pending;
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
