// The records of the data topics, as the code holds them. Times are UTC milliseconds since 1970.

/** A flight as scheduled. Calendar fields are local at the origin, and `ArrHour` at the destination. */
export interface Flight {
  readonly FlightId: string;
  readonly Carrier: string | null;
  readonly FlightNumber: string | null;
  readonly TailNumber: string | null;
  readonly Origin: string;
  readonly Dest: string;
  readonly ScheduledDeparture: number;
  readonly ScheduledArrival: number | null;
  readonly Year: number;
  readonly Month: number;
  readonly DayOfMonth: number;
  /** Monday is 1. */
  readonly DayOfWeek: number;
  readonly DepHour: number;
  readonly ArrHour: number | null;
  /** Statute miles. */
  readonly Distance: number | null;
}

/** A flight leaving its gate. It repeats the schedule, since an early one comes before its flight is scored. */
export interface Departure {
  readonly FlightId: string;
  readonly Carrier: string | null;
  readonly TailNumber: string | null;
  readonly Origin: string;
  readonly Dest: string;
  readonly ScheduledDeparture: number;
  readonly ScheduledArrival: number | null;
  readonly Time: number;
}

export const STATUSES = ['landed', 'cancelled', 'diverted'] as const;

/** How a flight ended, at the time when that became known. Only a landed flight has a label. */
export interface Outcome {
  readonly FlightId: string;
  readonly Origin: string;
  readonly Time: number;
  readonly Status: (typeof STATUSES)[number];
  /** Minutes. */
  readonly ArrDelay: number | null;
  readonly ArrDel15: 0 | 1 | null;
}

/** The six readings of the basic features. */
export const BASIC_READINGS = [
  'Visibility',
  'DryBulbCelsius',
  'DewPointCelsius',
  'RelativeHumidity',
  'WindSpeed',
  'Altimeter',
] as const;

/** The basic readings, then gusts (mph), the last hour's precipitation (inches) and the ceiling (feet). */
export const READINGS = [...BASIC_READINGS, 'WindGust', 'Precipitation', 'Ceiling'] as const;
export type Reading = (typeof READINGS)[number];

/** One station's report. */
export interface Observation extends Readonly<Record<Reading, number | null>> {
  readonly Airport: string;
  readonly Station: string;
  readonly Time: number;
}

/** What a flight learns of one airport: the readings, then how three of them moved in three hours. */
export const WEATHER_COLUMNS = [...READINGS, 'VisibilityTrend', 'WindSpeedTrend', 'AltimeterTrend'] as const;

export interface AirportWeather {
  /** When the airport-hour ended. */
  readonly hour: number;
  /** One for each of `WEATHER_COLUMNS`. NaN is missing. */
  readonly values: readonly number[];
}

export interface Enriched {
  readonly flight: Flight;
  readonly origin: AirportWeather | null;
  readonly dest: AirportWeather | null;
  /** The flight came after event time had passed its score time. */
  readonly late: boolean;
}

export interface Scored {
  readonly enriched: Enriched;
  /** One 32-bit float for each of `LIVE_COLUMNS`, NaN for missing. Null with basic features. */
  readonly live: readonly number[] | null;
  readonly probability: number;
  /** The name of the model that gave `probability`. */
  readonly model: string;
  readonly onlineProbability: number;
  /** The strongest reasons for `probability`, if they were asked for. */
  readonly reasons: readonly Reason[];
}

export interface Reason {
  readonly column: string;
  /** How far the column moved the log-odds. */
  readonly effect: number;
}

/** A model or a checkpoint, or a piece of one that is too large for a record. */
export interface ModelPart {
  readonly Name: string;
  readonly Kind: string;
  /** The version of the format of `Content`. */
  readonly Version: number;
  /** Facts for people, as JSON. */
  readonly About: string;
  readonly Part: number;
  readonly Parts: number;
  readonly Content: Buffer;
}

/** A row of a file, or a record of a topic, that was set aside. */
export interface DeadLetter {
  /** The file, or the topic. */
  readonly Source: string;
  readonly Line: number | null;
  readonly Partition: number | null;
  readonly Offset: number | null;
  readonly Reason: string;
  /** The row as it stood in its file, or the record's key. */
  readonly Text: string | null;
  /** The record's value. */
  readonly Value: Buffer | null;
}
