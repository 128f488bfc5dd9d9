import { startLoopback } from './loopback.ts';

const HOUR = 3_600_000;
const MAX_ENTRIES = 400;
const PARAMETERS = {
  '/api/data/metar': ['ids', 'format', 'taf', 'hours', 'bbox', 'date'],
  '/api/data/taf': ['ids', 'format', 'metar', 'bbox', 'time', 'date'],
};

export const FAIR = '27008KT 10SM FEW250 18/06 A3005';
export const STORM = '31032G48KT 1/4SM +TSRA FG VV002 19/19 A2948';

const stamp = (instant) => new Date(instant).toISOString().slice(8, 16).replace(/\D/g, '');

export function metarText(station, observedAt, groups = FAIR) {
  return `${station} ${stamp(observedAt)}Z ${groups}`;
}

/** A forecast for the 24 hours from the hour of `issuedAt`. */
export function tafText(station, issuedAt, groups = '27008KT P6SM FEW250') {
  const validity = [issuedAt, issuedAt + 24 * HOUR].map((instant) => stamp(instant).slice(0, 4)).join('/');
  return `TAF ${station} ${stamp(issuedAt)}Z ${validity} ${groups}`;
}

/** An entry as the service writes it, with the decoded fields that simple reports have. */
export function metarEntry(station, observedAt, groups = FAIR, metarType = 'METAR') {
  const [, direction, speed, gust] = /(\d{3}|VRB)(\d\d)(?:G(\d\d))?KT/.exec(groups) ?? [];
  const [, temperature, dewPoint] = / (M?\d\d)\/(M?\d\d)/.exec(groups) ?? [];
  const [, miles, denominator = 1] = /(\d+)(?:\/(\d))?SM/.exec(groups) ?? [];
  const inches = /A(\d{4})/.exec(groups)?.[1];
  const layers = [...groups.matchAll(/(FEW|SCT|BKN|OVC|VV)(\d{3})/g)];
  return {
    icaoId: station,
    receiptTime: new Date(observedAt + 150_000).toISOString(),
    obsTime: Math.floor(observedAt / 60_000) * 60,
    reportTime: new Date(Math.round(observedAt / HOUR) * HOUR).toISOString(),
    temp: temperature && Number(temperature.replace('M', '-')),
    dewp: dewPoint && Number(dewPoint.replace('M', '-')),
    wdir: direction === 'VRB' ? direction : direction && Number(direction),
    wspd: speed && Number(speed),
    wgst: gust && Number(gust),
    visib: miles >= 10 ? '10+' : miles && miles / denominator,
    altim: inches && Number((inches * 0.338639).toFixed(1)),
    qcField: 4,
    metarType,
    rawOb: `${metarType} ${metarText(station, observedAt, groups)}`,
    clouds: layers.map(([, cover, height]) => ({ cover: cover.replace('VV', 'OVX'), base: height * 100 })),
  };
}

export function tafEntry(station, issuedAt, groups = undefined) {
  const validTimeFrom = Math.floor(issuedAt / HOUR) * 3600;
  const issueTime = new Date(Math.floor(issuedAt / 60_000) * 60_000).toISOString();
  return {
    icaoId: station,
    bulletinTime: issueTime,
    issueTime,
    validTimeFrom,
    validTimeTo: validTimeFrom + 24 * 3600,
    rawTAF: tafText(station, issuedAt, groups),
    mostRecent: 1,
    fcsts: [],
  };
}

const answerWith = (response, body) =>
  response.writeHead(200, { 'content-type': 'application/json' }).end(JSON.stringify(body));

const FAULTS = {
  throttled: (response) => response.writeHead(429, { 'retry-after': '2' }).end('Too Many Requests'),
  broken: (response) => response.writeHead(500).end('Internal Server Error'),
  empty: (response) => response.writeHead(204).end(),
  malformed: (response) => response.writeHead(200, { 'content-type': 'text/html' }).end('<html>Maintenance'),
  hanging: () => {},
  junk: (response) => answerWith(response, [{ message: 'Try again later' }, 7, null]),
  garbled: (response) => answerWith(response, [{ icaoId: 'KBOS', obsTime: 'soon', rawTAF: '###' }]),
  unlisted: (response) => answerWith(response, { status: 'ok' }),
};

/**
 * A stand-in for aviationweather.gov. Give a server its `env`. Set `fault` to a key of FAULTS, or back to
 * undefined. `requests` holds `{ product, stations, hours, userAgent, at }` for each call.
 */
export async function startWeatherService() {
  const entries = { metar: [], taf: [] };

  function select(product, stations, hours) {
    const timeOf = (entry) => (entry.obsTime ? entry.obsTime * 1000 : Date.parse(entry.issueTime));
    const newestFirst = entries[product]
      .filter(({ icaoId }) => stations.includes(icaoId))
      .sort((a, b) => timeOf(b) - timeOf(a));
    if (hours) return newestFirst.filter((entry) => timeOf(entry) >= Date.now() - hours * HOUR);
    return stations.flatMap((station) => newestFirst.find(({ icaoId }) => icaoId === station) ?? []);
  }

  const { url, close } = await startLoopback(({ pathname, searchParams }, request, response) => {
    const known = PARAMETERS[pathname];
    if (!known) return response.writeHead(404).end();
    const product = pathname.split('/').pop();
    const stations = searchParams.get('ids')?.split(',') ?? [];
    const hours = Number(searchParams.get('hours'));
    service.requests.push({
      product,
      stations,
      hours,
      userAgent: request.headers['user-agent'],
      at: Date.now(),
    });
    if (service.fault) return FAULTS[service.fault](response);
    if (
      [...searchParams.keys()].some((name) => !known.includes(name)) ||
      searchParams.get('format') !== 'json'
    ) {
      return response.writeHead(400).end('{"status":"error","error":"Unexpected query parameter provided"}');
    }
    const found = select(product, stations, hours).slice(0, MAX_ENTRIES);
    if (found.length === 0) return FAULTS.empty(response);
    answerWith(response, found);
  });

  const service = {
    url,
    close,
    env: {
      FLIGHTCAST_OFFLINE: '0',
      FLIGHTCAST_WEATHER_URL: url,
      FLIGHTCAST_WEATHER_INTERVAL_SECONDS: '1',
      // Being online must lead nowhere else.
      FLIGHTCAST_BTS_URL: url,
      FLIGHTCAST_IEM_URL: url,
    },
    fault: undefined,
    requests: [],
    /** The entry may be changed afterwards. */
    addMetar(station, groups = FAIR, observedAt = Date.now(), type = 'METAR') {
      entries.metar.push(metarEntry(station, observedAt, groups, type));
      return entries.metar.at(-1);
    },
    addTaf(station, groups = undefined, issuedAt = Date.now()) {
      entries.taf.push(tafEntry(station, issuedAt, groups));
    },
  };
  return service;
}
