import type { PredictionRequest } from '../../api/generated/schema';

export const WAYS = [
  ['number', 'By number and date'],
  ['description', 'Describe a flight'],
] as const;

/** The form's fields by name. This flight is in the sample, so it works without internet. */
export const EXAMPLE = {
  way: 'number',
  carrier: 'UA',
  flightNumber: '464',
  date: '2013-12-05',
  origin: '',
  destination: '',
  id: '',
  scheduledDeparture: '2013-12-05T17:20',
  scheduledDurationMinutes: '243',
  asOf: '2013-12-05T15:00',
  tailNumber: '',
  model: '',
  'weather.origin': '',
  'weather.destination': '',
};

export type Draft = typeof EXAMPLE;

/** The same flight, for a service that does not store it. */
export const DESCRIBED_EXAMPLE: Draft = { ...EXAMPLE, way: 'description', origin: 'EWR', destination: 'IAH' };

export function requestOf(draft: Draft): PredictionRequest {
  const given = (name: keyof Draft) => draft[name].trim() || undefined;
  const weather = { origin: given('weather.origin'), destination: given('weather.destination') };
  const duration = given('scheduledDurationMinutes');
  const naming =
    draft.way === 'number'
      ? { date: draft.date, id: given('id') }
      : {
          scheduledDeparture: draft.scheduledDeparture,
          scheduledDurationMinutes: duration ? Number(duration) : undefined,
        };
  return {
    carrier: draft.carrier.trim(),
    flightNumber: given('flightNumber'),
    origin: given('origin'),
    destination: given('destination'),
    ...naming,
    asOf: given('asOf'),
    tailNumber: given('tailNumber'),
    model: given('model'),
    weather: (weather.origin ?? weather.destination) ? weather : undefined,
    explain: true,
  };
}
