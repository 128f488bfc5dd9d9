import type { DuckDBConnection } from '@duckdb/node-api';

/** DuckDB is loaded only when a Parquet file is read or written. It never goes online for an extension. */
export async function openDuckDb(
  file = ':memory:',
): Promise<{ connection: DuckDBConnection; close(): void }> {
  const { DuckDBInstance } = await import('@duckdb/node-api');
  const instance = await DuckDBInstance.create(file, {
    autoinstall_known_extensions: 'false',
    memory_limit: '512MB',
    threads: '1',
  });
  const connection = await instance.connect();
  await connection.run("SET TimeZone = 'UTC'");
  return {
    connection,
    close() {
      connection.closeSync();
      instance.closeSync();
    },
  };
}
