// The weather layouts that have a header. Names are compared without case, spaces or punctuation.
import { READINGS } from '../../records/types.js';
import type { Measure } from './collector.js';
import type { UnitSystem } from './options.js';
import * as unit from './units.js';

/** The columns that may hold a measure, with the unit of each. In a row, the first with a value counts. */
type Columns = Readonly<Record<string, unit.Converter>>;

export interface Dialect {
  readonly name: string;
  readonly units: string;
  /** Set on dialects that share a header, and differ only in their units. */
  readonly system?: UnitSystem;
  readonly station: { readonly column: string; readonly holds: 'number' | 'call' | 'airport' };
  /** The date, with the clock time unless `time` holds that. */
  readonly date: string;
  readonly time?: string;
  /** See `clocks.ts`. */
  readonly clock: 'standard' | 'asked' | 'hourStart' | 'utc';
  readonly measures: Readonly<Partial<Record<Measure, Columns>>>;
  /** A column that lists cloud layers, with the unit of their heights. */
  readonly sky?: Columns;
  /** Pairs of columns: a layer's cover, and its height in feet. */
  readonly layers?: readonly (readonly [cover: string, height: string])[];
  /** The column that marks daily and monthly summaries, and special reports. */
  readonly reportType?: readonly string[];
  /** A routine report leaves precipitation blank when none fell. */
  readonly blankIsDry?: boolean;
  /** The column with the raw METAR. */
  readonly metar?: string;
}

const LCD = {
  station: { column: 'STATION', holds: 'number' },
  date: 'DATE',
  clock: 'standard',
  // The misspelling is NOAA's.
  reportType: ['REPORT_TYPE', 'REPORTTPYE'],
} as const;

export const DIALECTS: readonly Dialect[] = [
  {
    name: 'QCLCD',
    units: '°C, inHg, mph, miles',
    station: { column: 'WBAN', holds: 'number' },
    date: 'Date',
    time: 'Time',
    clock: 'standard',
    measures: {
      Visibility: { Visibility: unit.asIs },
      DryBulbCelsius: { DryBulbCelsius: unit.asIs, DryBulbFarenheit: unit.fahrenheit },
      DewPointCelsius: { DewPointCelsius: unit.asIs, DewPointFarenheit: unit.fahrenheit },
      RelativeHumidity: { RelativeHumidity: unit.asIs },
      WindSpeed: { WindSpeed: unit.asIs },
      Altimeter: { Altimeter: unit.asIs },
      SeaLevelPressure: { SeaLevelPressure: unit.asIs },
      WindGust: { ValueForWindCharacter: unit.asIs },
      Precipitation: { HourlyPrecip: unit.asIs },
    },
    sky: { SkyCondition: unit.hundredsOfFeet },
    reportType: ['RecordType'],
    blankIsDry: true,
  },
  {
    ...LCD,
    name: 'LCD version 1',
    units: '°F, inHg, mph, miles',
    system: 'us',
    measures: {
      Visibility: { HourlyVisibility: unit.asIs },
      DryBulbCelsius: {
        HourlyDryBulbTemperature: unit.fahrenheit,
        HourlyDryBulbTempC: unit.asIs,
        HourlyDryBulbTempF: unit.fahrenheit,
      },
      DewPointCelsius: {
        HourlyDewPointTemperature: unit.fahrenheit,
        HourlyDewPointTempC: unit.asIs,
        HourlyDewPointTempF: unit.fahrenheit,
      },
      RelativeHumidity: { HourlyRelativeHumidity: unit.asIs },
      WindSpeed: { HourlyWindSpeed: unit.asIs },
      Altimeter: { HourlyAltimeterSetting: unit.asIs },
      SeaLevelPressure: { HourlySeaLevelPressure: unit.asIs },
      WindGust: { HourlyWindGustSpeed: unit.asIs },
      Precipitation: { HourlyPrecipitation: unit.asIs, HourlyPrecip: unit.asIs },
    },
    sky: { HourlySkyConditions: unit.hundredsOfFeet },
  },
  {
    ...LCD,
    name: 'LCD version 2',
    units: '°C, hPa, m/s, km',
    system: 'metric',
    measures: {
      Visibility: { HourlyVisibility: unit.kilometres },
      DryBulbCelsius: { HourlyDryBulbTemperature: unit.asIs },
      DewPointCelsius: { HourlyDewPointTemperature: unit.asIs },
      RelativeHumidity: { HourlyRelativeHumidity: unit.asIs },
      WindSpeed: { HourlyWindSpeed: unit.metresPerSecond },
      Altimeter: { HourlyAltimeterSetting: unit.hectopascals },
      SeaLevelPressure: { HourlySeaLevelPressure: unit.hectopascals },
      WindGust: { HourlyWindGustSpeed: unit.metresPerSecond },
      Precipitation: { HourlyPrecipitation: unit.millimetres },
    },
    sky: { HourlySkyConditions: unit.hundredsOfMetres },
  },
  {
    name: 'Iowa Mesonet ASOS',
    units: '°F, inHg, knots, miles',
    station: { column: 'station', holds: 'call' },
    date: 'valid',
    clock: 'asked',
    measures: {
      Visibility: { vsby: unit.asIs },
      DryBulbCelsius: { tmpf: unit.fahrenheit, tmpc: unit.asIs },
      DewPointCelsius: { dwpf: unit.fahrenheit, dwpc: unit.asIs },
      RelativeHumidity: { relh: unit.asIs },
      WindSpeed: { sknt: unit.knots, sped: unit.asIs },
      Altimeter: { alti: unit.asIs },
      SeaLevelPressure: { mslp: unit.hectopascals },
      WindGust: { gust: unit.knots, gust_mph: unit.asIs },
      Precipitation: { p01i: unit.asIs, p01m: unit.millimetres },
    },
    layers: [1, 2, 3, 4].map((layer) => [`skyc${layer}`, `skyl${layer}`]),
    metar: 'metar',
  },
  {
    name: 'nycflights weather',
    units: '°F, hPa, mph, miles',
    station: { column: 'origin', holds: 'airport' },
    date: 'time_hour',
    clock: 'hourStart',
    measures: {
      Visibility: { visib: unit.asIs },
      DryBulbCelsius: { temp: unit.fahrenheit },
      DewPointCelsius: { dewp: unit.fahrenheit },
      RelativeHumidity: { humid: unit.asIs },
      WindSpeed: { wind_speed: unit.asIs },
      SeaLevelPressure: { pressure: unit.hectopascals },
      WindGust: { wind_gust: unit.asIs },
      Precipitation: { precip: unit.asIs },
    },
  },
  {
    name: 'groundstop weather',
    units: '°C, inHg, mph, miles',
    station: { column: 'Airport', holds: 'airport' },
    date: 'Time',
    clock: 'utc',
    measures: Object.fromEntries(READINGS.map((reading) => [reading, { [reading]: unit.asIs }])),
  },
];
