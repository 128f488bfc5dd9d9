import { Inject } from '@nestjs/common';
import type { EntityManager } from 'typeorm';
import { Database, type TransactionOptions } from './database.js';
import type { Transaction } from './transaction.js';

/**
 * The base of the injected classes that hold SQL. A transaction is handed on explicitly and not through
 * AsyncLocalStorage, as @nestjs-cls/transactional would do: on Node 20 that makes every promise of the process about
 * three times as costly, those of predictions too.
 */
export abstract class Repository {
  @Inject(Database) protected readonly database!: Database;
  protected readonly transaction?: Transaction;

  /** This repository with its queries inside a transaction. Without one, each query stands alone. */
  in(transaction: Transaction | undefined): this {
    return Object.create(this, { transaction: { value: transaction } }) as this;
  }

  protected get manager(): EntityManager {
    return this.transaction?.manager ?? this.database.source.manager;
  }

  /** Takes a lock that all processes share, until the end of the transaction that was joined. */
  protected async takeLock(name: string): Promise<void> {
    if (!this.transaction) throw new Error(`The lock "${name}" needs a transaction`);
    await this.transaction.lock(name);
  }

  protected notify(topic: string): Promise<void> {
    return this.atomically((transaction) => transaction.notify(topic));
  }

  /** For a method of several statements: runs them in the transaction that was joined, or else in a new one. */
  protected atomically<Result>(
    work: (transaction: Transaction) => Promise<Result>,
    options?: TransactionOptions,
  ): Promise<Result> {
    return this.database.transaction(work, { ...options, within: this.transaction });
  }
}
