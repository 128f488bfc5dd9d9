export interface Position {
  latitude: number | null;
  longitude: number | null;
}

const EARTH_RADIUS_MILES = 3958.8;
const RADIANS = Math.PI / 180;

/** Along the great circle; null if either position is unknown. */
export function milesBetween(a: Position, b: Position): number | null {
  if (a.latitude === null || a.longitude === null || b.latitude === null || b.longitude === null) return null;
  const northward = Math.sin(((b.latitude - a.latitude) * RADIANS) / 2) ** 2;
  const eastward = Math.sin(((b.longitude - a.longitude) * RADIANS) / 2) ** 2;
  const haversine = northward + Math.cos(a.latitude * RADIANS) * Math.cos(b.latitude * RADIANS) * eastward;
  return 2 * EARTH_RADIUS_MILES * Math.asin(Math.sqrt(Math.min(1, haversine)));
}

/** Gate to gate, for a route that no timetable covers: a fixed time on the ground, and a jet's speed. */
export function durationMinutesByDistance(miles: number): number {
  return Math.round(45 + miles / 8.3);
}
