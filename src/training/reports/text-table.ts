import CliTable from 'cli-table3';
import type { ReportTable } from './tables.js';

export function textTable({ title, head, rows }: ReportTable): string {
  const table = new CliTable({ head, style: { head: [], border: [], compact: true } });
  table.push(...rows.map((row) => row.map((cell) => cell ?? '')));
  return `${title}\n${table.toString()}`;
}
