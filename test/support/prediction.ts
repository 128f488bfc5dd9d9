export const FLIGHT = {
  carrier: 'UA',
  flightNumber: '1545',
  origin: 'EWR',
  destination: 'IAH',
  scheduledDeparture: '2023-06-18T17:30',
  scheduledDurationMinutes: 110,
  asOf: '2023-06-18T15:30',
};

export const iso = (instant) => new Date(instant).toISOString();
export const codesOf = ({ warnings }) => warnings.map(({ code }) => code);

/** A stored flight as a caller would name it. */
export function scheduleOf({
  carrier,
  flightNumber,
  origin,
  destination,
  scheduledDeparture,
  scheduledArrival,
}) {
  return {
    carrier,
    flightNumber,
    origin,
    destination,
    scheduledDeparture: iso(scheduledDeparture),
    scheduledArrival: iso(scheduledArrival),
  };
}

export function requestAhead(flight, leadMinutes) {
  return { ...scheduleOf(flight), asOf: iso(flight.scheduledDeparture - leadMinutes * 60_000) };
}

export async function predict(server, request) {
  const { status, body } = await server.post('/v1/predictions', request);
  if (status !== 200) throw new Error(`${status}: ${JSON.stringify(body)}`);
  return body;
}
