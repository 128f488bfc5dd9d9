import CliTable from 'cli-table3';
import type { Table } from './tables.js';

export function textTable({ title, head, rows }: Table): string {
  const table = new CliTable({ head, style: { head: [], border: [], compact: true } });
  table.push(...rows.map((row) => row.map((cell) => cell ?? '')));
  return `${title}\n${table.toString()}`;
}
