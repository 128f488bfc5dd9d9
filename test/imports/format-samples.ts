import { BTS_AIRPORTS, BTS_CARRIERS, CLEAN, ISD_STATIONS, lines, USERS_STATIONS } from './samples.ts';

export const METAR =
  'KBOS 150154Z 04018G27KT 1 3/4SM -RA BR FEW004 BKN009 19/18 A2968 RMK AO2 P0004 T01940183';
export const TAF =
  'TAF KBOS 311730Z 3118/0118 27010KT P6SM SKC PROB30 TEMPO 3120/3124 2SM TSRA BKN020CB BECMG 0100/0102 9999 FM010300 30005KT 3SM BR OVC008';
export const BULLETIN = lines(
  '2023/07/15 02:00',
  'SAUS70 KWBC 150200 CCA',
  'METAR',
  `${METAR}=`,
  'EGLL 150150Z AUTO VRB02MPS CAVOK',
  '  M01/M03 Q1013 NOSIG=',
  'FTUS41 KBOX 151730',
  'TAF AMD',
  'KBOS 151818 27010KT 6000 SKC FM2000 18005KT TEMPO 2224 RA=',
);

const ENTRY = { icaoId: 'KBOS', obsTime: 1_689_386_040 };
const MEASURES = {
  temp: 19.4,
  wspd: 18,
  visib: '10+',
  wxString: '-RA',
  clouds: [{ cover: 'BKN', base: 900 }],
};

/** A small valid file of each layout. */
export const FORMAT_SAMPLES = {
  flights: CLEAN,
  flightsByClock: lines(
    'Year;Month;DayofMonth;UniqueCarrier;FlightNum;TailNum;Origin;Dest;CRSDepTime;DepTime;CRSArrTime;ArrDelay;WeatherDelay;Diverted',
    '2022;11;6;UA;12;N14228;EWR;SFO;130;145;455;12,0;0;0',
  ),
  flightsByInstant: lines(
    'carrier,origin,destination,scheduledDeparture,scheduledArrival,actualDeparture,actualArrival',
    'UA,EWR,IAH,13/01/2023 17:30,2023-01-13T20:30-06:00,2023-01-13T22:45Z,"Jan 13, 2023 8:50 PM"',
  ),
  flightNews: lines(
    'knownAt,id,carrier,flightNumber,date,origin,destination,scheduledDeparture,estimatedArrival,cancelled',
    '2023-01-13T08:00Z,,UA,12,,EWR,IAH,2023-01-13T17:30,,',
    '2023-01-13T09:00:00.5,,UA,12,2023-01-13,EWR,,,2023-01-13T21:00,true',
    '2023-01-13T16:00Z,20230113T2230Z-EWR-IAH-UA-12,,,,,,,,false',
  ),
  btsAirports: BTS_AIRPORTS,
  btsCarriers: BTS_CARRIERS,
  usersStations: USERS_STATIONS,
  isdStations: ISD_STATIONS,
  qclcdStations: lines('WBAN|CallSign|Name|Latitude|Longitude|TimeZone', '14739|BOS|BOSTON|42.36|-71.01|-5'),
  qclcd: lines(
    'WBAN,Date,Time,StationType,SkyCondition,Visibility,WeatherType,DryBulbFarenheit,DryBulbCelsius,WindSpeed,WindDirection,RecordType,HourlyPrecip,Altimeter',
    '14739,20230714,2054,11,FEW004 BKN009, 1.75,-RA BR,67,19.4s,21,040,AA,T,29.68',
  ),
  lcd: lines(
    'STATION,DATE,REPORT_TYPE,HourlyAltimeterSetting,HourlyDryBulbTemperature,HourlyPresentWeatherType,HourlySkyConditions,HourlyVisibility,HourlyWindSpeed,REM',
    `72509014739,2023-07-14T20:54:00,FM-15,29.68,67,,,,21,MET10107/14/23 20:54:02 METAR ${METAR}`,
    '72509014739,2023-07-14T21:10:00,FM-16,29.68,67s,-RA:02 BR:1 |RA |RA,FEW:02 4 BKN:07 9,1.75V,21,',
  ),
  iem: lines(
    'station,valid,tmpf,sknt,vsby,skyc1,skyl1,wxcodes,metar',
    `BOS,2023-07-15 01:54,67.00,18,1.75,FEW,400,-RA BR,${METAR}`,
    'BOS,2023-07-15 02:54,67.00,18,1.75,BKN,900,M,M',
  ),
  iemForecasts: lines(
    'station,valid,fx_valid,raw,is_tempo,product_id',
    'KBOS,2023-07-31 17:30,2023-07-31 17:30,27010KT P6SM SKC,False,A',
    'KBOS,2023-07-31 17:30,2023-07-31 20:00,3120/3124 2SM TSRA BKN020CB,True,A',
    'KBOS,2023-07-31 17:30,2023-08-01 03:00,FM010300 30005KT 3SM BR OVC008,False,A',
  ),
  cachedObservations: lines(
    'raw_text,station_id,observation_time,temp_c,wind_speed_kt,visibility_statute_mi,sky_cover,cloud_base_ft_agl',
    `${METAR},KBOS,2023-07-15T01:54:00Z,19.4,18,1.75,FEW,400`,
    ',KBOS,2023-07-15T02:54:00Z,19.4,18,10+,OVX,0',
  ),
  cachedForecasts: lines('raw_text,station_id,issue_time', `${TAF},KBOS,2023-07-31T17:30:00Z`),
  ownExport: lines(
    'station,observedAt,temperatureC,visibilityMiles,skyCover,weatherCodes,special,rawText',
    "KBOS,2023-07-15T01:54:00Z,-1.5,0.0625,VV,'-SN FG,true,METAR KBOS",
  ),
  json: JSON.stringify([
    { ...ENTRY, rawOb: METAR },
    { ...ENTRY, ...MEASURES },
    { icaoId: 'KBOS', issueTime: '2023-07-31T17:30:00.000Z', rawTAF: TAF },
  ]),
  bulletin: BULLETIN,
};
