import { api } from '../../api/client';
import { useMay } from '../../app/session';

/** The newest few, and their total. */
export function useOpenAlerts() {
  const enabled = useMay('read');
  return api.useQuery('get', '/v1/alerts', { params: { query: { state: 'open', limit: 5 } } }, { enabled });
}
