import type { Command } from 'commander';
import type { AuditService } from '../../platform/audit/audit.service.js';
import type { ApiKey } from '../../platform/auth/api-key.entity.js';
import type { KeysService } from '../../platform/auth/keys.service.js';
import { wholeNumber } from '../arguments.js';
import { formatTable, printResult } from '../output.js';

export function register(program: Command): void {
  const keys = program.command('keys').description('create, list and revoke API keys');

  keys
    .command('create')
    .description('create a key and print it, this once; from the first key on, every caller needs one')
    .argument('<name>', 'who will use it, as the audit trail should show')
    .requiredOption('--scopes <list>', 'one or more of predict, ingest, read and admin, with commas')
    .option('--rate <n>', 'requests a second, on each replica', wholeNumber(1, 1_000_000))
    .action(async (name: string, options: { scopes: string; rate?: number }, command: Command) => {
      const { NewKey } = await import('../../platform/auth/key.dto.js');
      const { validated } = await import('../../platform/http/validation.js');
      const scopes = options.scopes.split(',').map((scope) => scope.trim());
      const request = validated(NewKey, { name, scopes, requestsPerSecond: options.rate });
      await withKeys(async (store, audit) => {
        printResult(command, await store.create(request), ({ key }) => key);
        console.error('This key is not shown again. Send it as `Authorization: Bearer <key>`.');
        await audit.recordCommand('keys create', { ...request });
      });
    });

  keys
    .command('list', { isDefault: true })
    .description('list keys')
    .action((_options, command: Command) =>
      withKeys(async (store) => printResult(command, { keys: (await store.list())[0] }, describeKeys)),
    );

  keys
    .command('revoke')
    .description('revoke a key on every replica')
    .argument('<name>', "the key's name or id")
    .action((idOrName: string, _options, command: Command) =>
      withKeys(async (store, audit) => {
        const key = await store.revoke(idOrName);
        await audit.recordCommand('keys revoke', { id: key.id, name: key.name });
        printResult(command, key, ({ name }) => `Revoked ${name}.`);
      }),
    );
}

async function withKeys(work: (keys: KeysService, audit: AuditService) => Promise<void>): Promise<void> {
  const { withContext } = await import('../../platform/context.js');
  const { KeysService } = await import('../../platform/auth/keys.service.js');
  const { AuditService } = await import('../../platform/audit/audit.service.js');
  await withContext([], (context) => work(context.get(KeysService), context.get(AuditService)));
}

function describeKeys({ keys }: { keys: ApiKey[] }): string {
  if (keys.length === 0) return 'No keys. Make one with `flightcast keys create NAME --scopes predict`.';
  const day = (date: Date | null) => date?.toISOString().slice(0, 10);
  return formatTable(
    ['Id', 'Name', 'Starts', 'Scopes', 'Requests/s', 'Created', 'Revoked'],
    keys.map((key) => [
      key.id,
      key.name,
      key.hint,
      key.scopes.join(','),
      key.requestsPerSecond,
      day(key.createdAt),
      day(key.revokedAt),
    ]),
  );
}
