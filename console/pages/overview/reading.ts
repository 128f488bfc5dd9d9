import { NONE } from '../../text/format';
import type { Tile } from '../../ui/facts';

export type Reading = Omit<Tile, 'label'>;

export const unknown = ({ isError }: { isError: boolean }): Reading => ({
  value: NONE,
  note: isError ? 'Could not be read' : 'Loading…',
});
