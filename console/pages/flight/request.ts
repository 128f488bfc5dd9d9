import type { PredictionRequest } from '../../api/generated/schema';

/** The form's fields by name. This flight is in the sample, so it works without internet. */
export const EXAMPLE = {
  carrier: 'UA',
  flightNumber: '1545',
  origin: 'EWR',
  destination: 'IAH',
  scheduledDeparture: '2013-12-05T17:30',
  scheduledDurationMinutes: '235',
  asOf: '2013-12-05T15:30',
  tailNumber: '',
  model: '',
  'weather.origin': '',
  'weather.destination': '',
};

export type Draft = typeof EXAMPLE;

export function requestOf(draft: Draft): PredictionRequest {
  const given = (name: keyof Draft) => draft[name].trim() || undefined;
  const weather = { origin: given('weather.origin'), destination: given('weather.destination') };
  return {
    carrier: draft.carrier.trim(),
    flightNumber: given('flightNumber'),
    origin: draft.origin.trim(),
    destination: draft.destination.trim(),
    scheduledDeparture: draft.scheduledDeparture,
    scheduledDurationMinutes: draft.scheduledDurationMinutes
      ? Number(draft.scheduledDurationMinutes)
      : undefined,
    asOf: given('asOf'),
    tailNumber: given('tailNumber'),
    model: given('model'),
    weather: (weather.origin ?? weather.destination) ? weather : undefined,
    explain: true,
  };
}
