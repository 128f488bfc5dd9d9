import { strToU8, zipSync } from 'fflate';

export const HEADER =
  'FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,ARR_DELAY,CANCELLED,CRS_ELAPSED_TIME,DISTANCE,ORIGIN_CITY_NAME';

export const ROWS = [
  '2023-03-02,UA,12,EWR,SFO,0705,-14.00,0.00,385.00,2565.00,"Newark, NJ"',
  '2023-03-02,B6,7,SJU,JFK,0030,61.00,0.00,240.00,1598.50,"San Juan, Borikén"',
  '2023-03-14,AA,1400,PHX,ORD,2359,,1.00,205.00,1440.00,"Phoenix, AZ"',
];

export const lines = (...rows) => `${rows.flat().join('\n')}\n`;
export const CLEAN = lines(HEADER, ROWS);

/** `count` good rows, each another flight. */
export const manyRows = (count) =>
  Array.from({ length: count }, (_, at) => `2023-03-02,UA,${at + 1},EWR,SFO,0705,3,0,385,2565,Newark`);

export const ID_HEADER =
  'FL_DATE,OP_CARRIER_AIRLINE_ID,OP_CARRIER_FL_NUM,ORIGIN_AIRPORT_ID,DEST_AIRPORT_ID,CRS_DEP_TIME,ARR_DELAY_NEW,CRS_ELAPSED_TIME,WEATHER_DELAY,NAS_DELAY,';

export const BTS_AIRPORTS = lines(
  'AIRPORT_SEQ_ID,AIRPORT_ID,AIRPORT,DISPLAY_AIRPORT_NAME,LATITUDE,LONGITUDE,AIRPORT_IS_CLOSED',
  '1410701,14107,PHX,Phoenix,33.43,-112.01,0',
  '1129201,11292,DEN,Denver,39.86,-104.67,0',
  '1393001,13930,ORD,Chicago,41.98,-87.9,0',
);
export const BTS_CARRIERS = lines(
  'Code,Description',
  '"19977","An Airline: UA"',
  '"20417","Another, Inc.: OH (1)"',
);
export const USERS_STATIONS = lines('AirportID,WBAN,TimeZone', '14107,23183,-7', '11292,3017,-7');
export const ISD_STATIONS = lines(
  'USAF,WBAN,ICAO,LAT,LON,END',
  '725650,03017,KDEN,+39.847,-104.656,20250101',
);

export const zip = (files) =>
  zipSync(Object.fromEntries(Object.entries(files).map(([name, content]) => [name, Buffer.from(content)])));

/** An xlsx file. A cell is a text, a number, `{ date }` with days since 1900, or null. */
export function workbook(sheets) {
  const texts = [];
  const cell = (value, reference) => {
    if (value === null) return '';
    if (typeof value === 'string') return `<c r="${reference}" t="s"><v>${texts.push(value) - 1}</v></c>`;
    return `<c r="${reference}" s="${value.date === undefined ? 0 : 1}"><v>${value.date ?? value}</v></c>`;
  };
  const row = (cells, at) =>
    `<row r="${at + 1}">${cells.map((value, column) => cell(value, String.fromCharCode(65 + column) + (at + 1))).join('')}</row>`;
  const each = (write) => Object.keys(sheets).map(write).join('');
  const parts = {
    ...Object.fromEntries(
      Object.values(sheets).map((rows, at) => [
        `xl/worksheets/sheet${at}.xml`,
        `<worksheet><sheetData>${rows.map(row).join('')}</sheetData></worksheet>`,
      ]),
    ),
    'xl/workbook.xml': `<workbook><sheets>${each((name, at) => `<sheet name="${name}" r:id="r${at}"/>`)}</sheets></workbook>`,
    'xl/_rels/workbook.xml.rels': `<Relationships>${each((_, at) => `<Relationship Id="r${at}" Target="worksheets/sheet${at}.xml"/>`)}</Relationships>`,
    'xl/styles.xml': '<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="14"/></cellXfs></styleSheet>',
    'xl/sharedStrings.xml': `<sst>${texts.map((text) => `<si><t>${text}</t></si>`).join('')}</sst>`,
  };
  return zipSync(Object.fromEntries(Object.entries(parts).map(([name, xml]) => [name, strToU8(xml)])));
}
