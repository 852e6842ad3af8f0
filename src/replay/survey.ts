import { flights, weather } from '../records/topics.js';
import { DAY, HOUR } from '../time/duration.js';
import { FlightDays } from './flightDays.js';
import { ID_DAY, LINE } from './leg.js';
import { KeyLookup, type LoggedKeys } from './logged.js';
import type { Leg } from './namesakes.js';
import { RejectWriter, type Rejects } from './rejects.js';
import type { SortedInput } from './sortInput.js';
import { weatherOn } from './sortWeather.js';
import { daysOf } from './spill.js';

/** An older observation is in none of the airport-hours that a flight still to come will take. */
const WEATHER_LASTS = 4 * HOUR;

export interface SurveyTask {
  readonly input: SortedInput;
  readonly logged: LoggedKeys;
  readonly logTime: number | null;
  /** How the names of its scratch files begin. */
  readonly stem: string;
}

export interface Overlap {
  readonly duplicates: Rejects;
  readonly alreadyInLog: number;
  /** New to the log, but behind its time. */
  readonly late: number;
}

/** How the files overlap one another and the log. It is known before anything is written. */
export interface Survey {
  readonly flights: Overlap & { readonly lateByFile: readonly number[] };
  readonly weather: Overlap & { readonly inTime: number };
}

function surveyFlights({ input, logged, logTime, stem }: SurveyTask): Survey['flights'] {
  const files = input.flights;
  const days = new FlightDays(files);
  const inLog = new KeyLookup(logged[flights.name]);
  const duplicates = new RejectWriter(`${stem}.flights`);
  const lateByFile = files.map(() => 0);
  const time = logTime ?? -Infinity;
  const rowOf = ({ legs, index }: Leg) => ({ file: files[legs.file].name, line: legs.field(index, LINE) });
  const setAside = (duplicate: Leg, original: Leg): void => {
    const { file, line } = rowOf(original);
    const reason = `duplicate: the same flight as ${file}, line ${line}`;
    duplicates.add({ ...rowOf(duplicate), reason, text: original.legs.id(original.index) });
  };
  let alreadyInLog = 0;
  for (const day of daysOf(files.map(({ legs }) => legs))) {
    const isShared = files.filter(({ legs }) => legs.days[day]).length > 1;
    if (!isShared && day * DAY >= time && !inLog.hasDayNear(day)) continue;
    for (const legs of days.read(day, setAside)) {
      for (let leg = 0; leg < legs.count; leg++) {
        if (legs.idLengths[leg] === 0) continue;
        const idDay = legs.field(leg, ID_DAY);
        if (inLog.hasDay(idDay) && inLog.has(idDay, legs.id(leg))) alreadyInLog++;
        else if (legs.scheduled(leg) < time) lateByFile[legs.file]++;
      }
    }
  }
  return { duplicates: duplicates.finish(), alreadyInLog, late: lateByFile.reduce((a, b) => a + b, 0), lateByFile };
}

function surveyWeather({ input, logged, logTime, stem }: SurveyTask): Survey['weather'] {
  const inLog = new KeyLookup(logged[weather.name]);
  const duplicates = new RejectWriter(`${stem}.weather`);
  const counts = { alreadyInLog: 0, late: 0, inTime: 0 };
  for (const day of daysOf([input.weather.observations])) {
    // A station that serves two airports gives two observations for one row.
    const rows = new Set<string>();
    const observations = weatherOn(input.weather, day, (observation, { file, line }, original) => {
      if (rows.size === rows.add(`${line} ${file}`).size) return;
      const reason = `duplicate: the same station and time as ${original.file}, line ${original.line}`;
      duplicates.add({ file, line, reason, text: weather.keyOf(observation) });
    });
    for (const observation of observations) {
      if (inLog.hasDay(day) && inLog.has(day, weather.keyOf(observation))) counts.alreadyInLog++;
      else if (logTime !== null && observation.Time < logTime - WEATHER_LASTS) counts.late++;
      else counts.inTime++;
    }
  }
  return { duplicates: duplicates.finish(), ...counts };
}

export function survey(task: SurveyTask): Survey {
  return { flights: surveyFlights(task), weather: surveyWeather(task) };
}
