import { text } from 'node:stream/consumers';
import { setTimeout as sleep } from 'node:timers/promises';
import { Injectable } from '@nestjs/common';
import { getFromService, ServiceError } from '../../platform/http/outbound.js';
import { WeatherSettings } from '../weather.settings.js';

export type Product = 'metar' | 'taf';

/** The service cuts a reply off here, without saying so. */
export const MAX_ENTRIES = 400;

const SERVICE = 'The weather service';
const MAX_REPLY_BYTES = 16 * 1024 * 1024;

// A burst and then one a second make at most 90 requests in any minute. The service allows 100.
const BURST_REQUESTS = 30;
const REQUEST_SPACING_MS = 1000;

/** aviationweather.gov's Data API, within its limits. It makes one request at a time. */
@Injectable()
export class WeatherClientService {
  private nextSlot = 0;

  constructor(private readonly settings: WeatherSettings) {}

  /** The entries of the past `hours`, or else each station's latest. Throws a `ServiceError`. */
  async entries(
    product: Product,
    stations: string[],
    hours: number | undefined,
    signal: AbortSignal,
  ): Promise<unknown[]> {
    const entries = await this.request(product, stations, hours, signal);
    if (entries.length < MAX_ENTRIES || stations.length === 1) return entries;
    const half = Math.ceil(stations.length / 2);
    return [
      ...(await this.entries(product, stations.slice(0, half), hours, signal)),
      ...(await this.entries(product, stations.slice(half), hours, signal)),
    ];
  }

  private async request(
    product: Product,
    stations: string[],
    hours: number | undefined,
    signal: AbortSignal,
  ): Promise<unknown[]> {
    await this.takeTurn(signal);
    const { url, timeoutMs } = this.settings;
    const query = `ids=${stations.join(',')}&format=json${hours === undefined ? '' : `&hours=${hours}`}`;
    const request = { service: SERVICE, url: `${url}/api/data/${product}?${query}`, timeoutMs, signal };
    return getFromService({ ...request, maxBytes: MAX_REPLY_BYTES }, async (response, body) => {
      if (response.status === 204) return [];
      if (!response.ok) throw ServiceError.ofResponse(SERVICE, response);
      return listIn(await text(body));
    });
  }

  private async takeTurn(signal: AbortSignal): Promise<void> {
    const now = performance.now();
    this.nextSlot = Math.max(this.nextSlot, now) + REQUEST_SPACING_MS;
    const waitMs = this.nextSlot - now - BURST_REQUESTS * REQUEST_SPACING_MS;
    if (waitMs > 0) await sleep(waitMs, undefined, { signal });
  }
}

function listIn(reply: string): unknown[] {
  let parsed: unknown;
  try {
    parsed = JSON.parse(reply);
  } catch {
    throw new ServiceError(`${SERVICE} sent something other than JSON`, 200);
  }
  if (Array.isArray(parsed)) return parsed;
  throw new ServiceError(`${SERVICE} sent something other than a list of reports`, 200);
}
