import { Injectable } from '@nestjs/common';
import { Interval } from '@nestjs/schedule';
import { commandActor } from '../auth/actor.js';
import { BackgroundService } from '../background.service.js';
import { Clock } from '../clock.js';
import { storableText } from '../database/text.js';
import { messageOf } from '../errors.js';
import { loggerFor } from '../logging/logger.js';
import { PlatformSettings } from '../platform.settings.js';
import { AuditEntry } from './audit-entry.entity.js';
import { AuditRepository } from './audit.repository.js';

const HOUR_MS = 3_600_000;
const LONGEST_DETAIL_CHARACTERS = 2000;
const log = loggerFor('audit');

interface Change {
  actor: string;
  action: string;
  details: Record<string, unknown>;
  requestId?: string;
}

/** Who changed what. Routes and RPCs are recorded by their servers; a command calls `recordCommand`. */
@Injectable()
export class AuditService {
  constructor(
    private readonly entries: AuditRepository,
    private readonly background: BackgroundService,
    private readonly settings: PlatformSettings,
    private readonly clock: Clock,
  ) {}

  /** Never throws, since the change has been made: an entry that cannot be stored goes to the log. */
  async record({ details, ...change }: Change): Promise<void> {
    const entry = { ...change, details: withoutLargeValues(details) };
    await this.entries.add(entry).catch((error: unknown) => {
      log.error({ ...entry, reason: messageOf(error) }, 'Could not store an audit entry');
    });
  }

  /** `command` is what follows `flightcast`, without arguments. */
  recordCommand(command: string, details: Record<string, unknown> = {}): Promise<void> {
    return this.record({ actor: commandActor(), action: `flightcast ${command}`, details });
  }

  /** Newest first. */
  list(page: { limit: number; offset: number }): Promise<[AuditEntry[], number]> {
    return this.entries.list(page);
  }

  @Interval(HOUR_MS)
  prune(): void {
    this.background.run('worker', 'prune the audit trail', () =>
      this.entries.deleteBefore(this.clock.now() - this.settings.auditDays * 24 * HOUR_MS),
    );
  }
}

/** Leaves out what is empty, and what is long: uploads and feeds are stored elsewhere. */
function withoutLargeValues(details: Record<string, unknown>): object {
  const kept = Object.entries(details).flatMap(([name, value]): [string, unknown][] => {
    const json = jsonOf(value);
    if (json === '{}') return [];
    return [
      [
        name,
        json && json.length <= LONGEST_DETAIL_CHARACTERS ? storable(JSON.parse(json)) : '(too long to keep)',
      ],
    ];
  });
  return Object.fromEntries(kept);
}

/** Postgres would refuse the whole entry for one NUL, and so a caller could keep a change out of the trail. */
function storable(value: unknown): unknown {
  if (typeof value === 'string') return storableText(value);
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(storable);
  return Object.fromEntries(
    Object.entries(value).map(([key, inner]) => [storableText(key), storable(inner)]),
  );
}

function jsonOf(value: unknown): string | undefined {
  try {
    return JSON.stringify(value ?? {});
  } catch {
    return undefined;
  }
}
