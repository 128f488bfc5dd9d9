const flight = { carrier: 'UA', flightNumber: '464' };
const asOf = '2013-12-05T15:00';

/** One flight of the sample in both forms. Newark was in fog that morning, and the first model has not learnt from it. */
export const EXAMPLE_REQUESTS = {
  byNumber: { ...flight, date: '2013-12-05', asOf },
  described: {
    ...flight,
    origin: 'EWR',
    destination: 'IAH',
    scheduledDeparture: '2013-12-05T17:20',
    scheduledDurationMinutes: 243,
    asOf,
  },
};
