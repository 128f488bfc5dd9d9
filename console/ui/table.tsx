import type { Key, ReactNode } from 'react';

export interface Column<Row> {
  title: string;
  cell: (row: Row) => ReactNode;
  /** `figure` aligns right, `prose` takes the spare width, and `actions` shows no heading. */
  kind?: 'figure' | 'prose' | 'actions';
}

interface TableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: Column<Row>[];
  /** Needed where rows move and hold controls. */
  keyOf?: (row: Row) => Key;
  /** On a phone each row becomes a card; otherwise a wide table scrolls sideways. */
  stacks?: boolean;
  isMarked?: (row: Row) => boolean;
}

export function Table<Row>({ label, rows, columns, keyOf, stacks, isMarked }: TableProps<Row>) {
  return (
    <div className="scroller" role="group" aria-label={label} tabIndex={0}>
      <table aria-label={label} className={stacks ? 'stacks' : undefined}>
        <thead>
          <tr>
            {columns.map(({ title, kind }, place) => (
              <th key={place} scope="col" className={kind}>
                {kind === 'actions' ? <span className="unseen">{title}</span> : title}
              </th>
            ))}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={keyOf?.(row) ?? index} className={isMarked?.(row) ? 'marked' : undefined}>
              {columns.map(({ title, cell, kind }, place) => (
                <td key={place} className={kind} data-title={title}>
                  <div>{cell(row)}</div>
                </td>
              ))}
            </tr>
          ))}
        </tbody>
      </table>
    </div>
  );
}

export const figure = <Row,>(title: string, cell: Column<Row>['cell']): Column<Row> => ({
  title,
  cell,
  kind: 'figure',
});
