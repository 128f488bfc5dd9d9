import { strToU8, zipSync } from 'fflate';
import { startLoopback } from './loopback.ts';

const FLIGHT_COLUMNS =
  '"FlightDate","Reporting_Airline","Tail_Number","Flight_Number_Reporting_Airline","Origin","Dest","CRSDepTime","DepDelay","CRSArrTime","ArrDelay","Cancelled","Diverted","CRSElapsedTime",';
const OBSERVATION_COLUMNS = 'station,valid,tmpf,dwpf,drct,sknt,alti,vsby,skyc1,skyl1,wxcodes,metar';
const FORECAST_COLUMNS = 'station,valid,fx_valid,raw,is_tempo,fx_valid_end,product_id,ftype,is_amendment';
const MONTH_FILE =
  /^\/PREZIP\/On_Time_Reporting_Carrier_On_Time_Performance_1987_present_(\d{4})_([1-9]\d?)\.zip$/;

/** A monthly zip with one flight from Boston to each destination, on the 10th. */
export function monthZip(month, destinations = ['DEN', 'HNL']) {
  const rows = destinations.map(
    (destination, index) =>
      `${month}-10,"B6","N100JB","${index + 1}","BOS","${destination}","0800",2.00,"",17.00,0.00,0.00,280.00,`,
  );
  const files = { 'On_Time.csv': [FLIGHT_COLUMNS, ...rows].join('\n'), 'readme.html': '<html></html>' };
  return Buffer.from(
    zipSync(Object.fromEntries(Object.entries(files).map(([name, text]) => [name, strToU8(text)]))),
  );
}

/**
 * A stand-in for BTS and the Iowa Environmental Mesonet. `publish` adds a month. `intercept(url, response)`
 * may answer a request in their place, and then returns something truthy.
 */
export async function startArchiveServices() {
  const zips = new Map();

  function sendZip(zip, { headers }, response) {
    if (!zip) return response.writeHead(404).end('<html>Not Found</html>');
    const etag = `"${zip.length}"`;
    const start = headers['if-range'] === etag ? Number(/\d+/.exec(headers.range)) : 0;
    const range = start > 0 && { 'content-range': `bytes ${start}-${zip.length - 1}/${zip.length}` };
    response.writeHead(range ? 206 : 200, { etag, 'content-length': zip.length - start, ...range });
    if (services.stallAtByte === undefined) return response.end(zip.subarray(start));
    response.write(zip.subarray(start, services.stallAtByte));
    services.dropConnection = () => response.socket.destroy();
  }

  /** One report for each station, on the 10th of the month in the middle of the period asked for. */
  function sendWeather({ pathname, searchParams }, response) {
    const middle = (Date.parse(searchParams.get('sts')) + Date.parse(searchParams.get('ets'))) / 2;
    if (!middle || searchParams.get('tz') !== 'UTC')
      return response.writeHead(422).end('Invalid times provided.');
    const day = `${new Date(middle).toISOString().slice(0, 7)}-10`;
    const stations = searchParams
      .getAll('station')
      .filter((station) => !services.silentStations.includes(station));
    const observation = (station) =>
      `${station.replace(/^K/, '')},${day} 11:54,50.00,41.00,270.00,8.00,30.01,10.00,CLR,M,M,${station} 101154Z 27008KT 10SM CLR 10/05 A3001`;
    const forecast = (station) =>
      `${station},${day} 11:30,${day} 11:30,27008KT P6SM SKC,False,,X,Observation,False`;
    const lines = pathname.endsWith('/asos.py')
      ? [OBSERVATION_COLUMNS, ...stations.map(observation)]
      : [FORECAST_COLUMNS, ...stations.map(forecast)];
    response.end(`${lines.join('\n')}\n`);
  }

  const { url, close } = await startLoopback((address, request, response) => {
    services.requests.push({ url: address, headers: request.headers, at: Date.now() });
    if (services.intercept?.(address, response)) return;
    const [, year, month] = MONTH_FILE.exec(address.pathname) ?? [];
    if (year) return sendZip(zips.get(`${year}-${month.padStart(2, '0')}`), request, response);
    if (/^\/cgi-bin\/request\/(asos|taf)\.py$/.test(address.pathname)) return sendWeather(address, response);
    if (address.pathname !== '/Download_Lookup.asp') return response.writeHead(404).end();
    response.end('Code,Description\n"20409","JetBlue Airways: B6"\n');
  });

  const services = {
    close,
    env: {
      FLIGHTCAST_OFFLINE: '0',
      FLIGHTCAST_BTS_URL: url,
      FLIGHTCAST_IEM_URL: url,
      FLIGHTCAST_WEATHER_URL: url,
      FLIGHTCAST_DOWNLOAD_PAUSE_SECONDS: '0.01',
    },
    requests: [],
    silentStations: [],
    intercept: undefined,
    /** A zip stops coming at this position, until `dropConnection` is called. */
    stallAtByte: undefined,
    dropConnection: undefined,
    publish: (month, zip = monthZip(month)) => zips.set(month, zip),
  };
  return services;
}
