import type { Posting } from '../../airports/table.js';
import type { Rejected } from '../../files/rejected.js';
import { isPlausible } from '../../records/plausible.js';
import type { Observation, Reading } from '../../records/types.js';
import { noCounts, type WeatherCounts } from './counts.js';
import { relativeHumidity } from './units.js';

export type Measure = Reading | 'SeaLevelPressure';

/** What one row measured, in the units of an `Observation`. NaN is missing. */
export type Measures = Record<Measure, number>;

export function noMeasures(): Measures {
  return {
    Visibility: NaN,
    DryBulbCelsius: NaN,
    DewPointCelsius: NaN,
    RelativeHumidity: NaN,
    WindSpeed: NaN,
    Altimeter: NaN,
    WindGust: NaN,
    Precipitation: NaN,
    Ceiling: NaN,
    SeaLevelPressure: NaN,
  };
}

export interface RejectedWeather extends Rejected {
  /** How many rows of the file this one stands for, if it is the first of several of a kind. */
  readonly rows?: number;
}

export interface WeatherBatch {
  readonly file: string;
  /** In the order of the file. A station that serves two airports gives one for each. */
  readonly observations: Observation[];
  /** The line of each observation. */
  readonly lines: number[];
  readonly rejected: RejectedWeather[];
  /** Of this batch alone. */
  readonly counts: WeatherCounts;
}

/** The row being read. */
export interface Row {
  readonly line: number;
  reject(reason: string): Rejected;
}

const MOST_GROUPS = 10_000;

function emptyBatch(file: string): WeatherBatch {
  return { file, observations: [], lines: [], rejected: [], counts: noCounts() };
}

/** Turns one file's rows into batches. Each row goes through exactly one of its methods, which counts it. */
export class Collector {
  private batch: WeatherBatch;
  private readonly groups = new Map<string, { first: Rejected; rows: number }>();

  constructor(file: string) {
    this.batch = emptyBatch(file);
  }

  observe(row: Row, station: string, postings: readonly Posting[], time: number, measures: Measures): void {
    const serves = (posting: Posting) => time >= posting.from && time < posting.until;
    const serving = postings.find(serves);
    if (!serving) return this.noAirport(row, station);

    const dryBulb = this.checked('DryBulbCelsius', measures.DryBulbCelsius);
    const dewPoint = this.checked('DewPointCelsius', measures.DewPointCelsius);
    const { RelativeHumidity: humidity, Altimeter: altimeter } = measures;
    const observation = {
      Airport: serving.airport,
      Station: serving.station,
      Time: time,
      Visibility: this.checked('Visibility', measures.Visibility),
      DryBulbCelsius: dryBulb,
      DewPointCelsius: dewPoint,
      RelativeHumidity: this.checked(
        'RelativeHumidity',
        Number.isNaN(humidity) ? relativeHumidity(dryBulb ?? NaN, dewPoint ?? NaN) : humidity,
      ),
      WindSpeed: this.checked('WindSpeed', measures.WindSpeed),
      Altimeter: this.checked('Altimeter', Number.isNaN(altimeter) ? measures.SeaLevelPressure : altimeter),
      WindGust: this.checked('WindGust', measures.WindGust),
      Precipitation: this.checked('Precipitation', measures.Precipitation),
      Ceiling: this.checked('Ceiling', measures.Ceiling),
    };
    this.batch.observations.push(observation);
    this.batch.lines.push(row.line);
    for (const other of postings) {
      if (other === serving || !serves(other) || other.airport === serving.airport) continue;
      this.batch.observations.push({ ...observation, Airport: other.airport, Station: other.station });
      this.batch.lines.push(row.line);
    }
    this.batch.counts.used++;
  }

  reject(row: Row, reason: string): void {
    this.batch.counts.rejected++;
    this.batch.rejected.push(row.reject(reason));
  }

  summary(row: Row): void {
    this.batch.counts.summaries++;
    this.group(row, 'daily or monthly summary: not an observation');
  }

  noAirport(row: Row, station: string): void {
    this.batch.counts.noAirport++;
    this.group(row, `station at no known airport: ${station}`);
  }

  /** What has gathered since the last call. */
  take(): WeatherBatch {
    const { batch } = this;
    batch.counts.read = batch.counts.used + batch.counts.rejected;
    this.batch = emptyBatch(batch.file);
    return batch;
  }

  /** The last batch, with the first row of each group. */
  finish(): WeatherBatch {
    this.closeGroups();
    return this.take();
  }

  /** Sound rows that are of no use come by the million, so the first of a kind stands for the rest. */
  private group(row: Row, reason: string): void {
    this.batch.counts.rejected++;
    const group = this.groups.get(reason);
    if (group) return void group.rows++;
    if (this.groups.size === MOST_GROUPS) this.closeGroups();
    this.groups.set(reason, { first: row.reject(reason), rows: 1 });
  }

  private closeGroups(): void {
    for (const { first, rows } of this.groups.values()) {
      const reason = `${first.reason} (the first of ${rows} such rows)`;
      this.batch.rejected.push(rows === 1 ? first : { ...first, reason, rows });
    }
    this.groups.clear();
  }

  private checked(reading: Reading, value: number): number | null {
    if (Number.isNaN(value)) return null;
    // Rounding drops the noise of conversion, so that 39.02 °F is 3.9 °C. Adding 0 turns -0 into 0.
    const rounded = Math.round(value * 1e9) / 1e9 + 0;
    if (isPlausible(reading, rounded)) return rounded;
    this.batch.counts.impossibleValues++;
    return null;
  }
}
