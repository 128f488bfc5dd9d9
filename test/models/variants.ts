import { decodeBundle } from '#src/models/bundle.js';
import { query } from '../support/database.ts';

export const BUNDLE_TYPE = { 'content-type': 'application/vnd.flightcast.model' };

/** Version 1 of `default`, to make other versions from without training. */
export async function trainedBundle(databaseUrl) {
  const [{ bundle }] = await query(
    databaseUrl,
    "SELECT bundle FROM model_versions WHERE name = 'default' AND version = 1",
  );
  return decodeBundle(bundle);
}

/** It ranks flights as well, but thinks them all far likelier to be late. */
export function gloomy(bundle) {
  return { ...bundle, calibration: { ...bundle.calibration, intercept: bundle.calibration.intercept + 2 } };
}

export function damage(databaseUrl, name, version) {
  const sql = `UPDATE model_versions SET bundle = overlay(bundle PLACING 'rot'::bytea FROM length(bundle) / 2)
    WHERE name = $1 AND version = $2`;
  return query(databaseUrl, sql, [name, version]);
}

/** A prediction request for a stored flight, two hours ahead. */
export function requestFor({ carrier, flightNumber, origin, destination, ...times }, fields = {}) {
  const at = (instant) => new Date(instant).toISOString();
  return {
    carrier,
    flightNumber,
    origin,
    destination,
    scheduledDeparture: at(times.scheduledDeparture),
    scheduledArrival: at(times.scheduledArrival),
    asOf: at(times.scheduledDeparture - 7_200_000),
    ...fields,
  };
}
