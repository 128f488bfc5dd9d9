import type { Format } from '../format.js';

export const WEATHER_FORMATS: readonly Format[] = [];
