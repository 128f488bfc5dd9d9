import { api, WHOLE_LIST } from '../../api/client';

export const useExperiments = () => api.useQuery('get', '/v1/experiments', WHOLE_LIST);
