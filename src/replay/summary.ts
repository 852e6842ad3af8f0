import { formatDay } from '../files/dates.js';
import { InputError } from '../system/errors.js';
import { isoTime } from '../time/isoTime.js';
import { mergeReasons, rowsIn, type ReasonCount } from './rejects.js';
import { spanOf, type SortedInput } from './sortInput.js';
import { daysOf } from './spill.js';
import type { Overlap, Survey } from './survey.js';

/** What became of one kind of input. `read` is `used` plus `rejected`. */
export interface InputSummary {
  readonly files: number;
  readonly read: number;
  readonly used: number;
  readonly rejected: number;
  /** Of those rejected: rows that another row repeats. */
  readonly duplicates: number;
  /** Of those used: what the log held before, and was not sent again. */
  readonly alreadyInLog: number;
  /** Of those used: what was sent although the log's time had passed it. */
  readonly late: number;
  /** Why rows were rejected, the commonest first. */
  readonly reasons: readonly ReasonCount[];
  /** Local for flights, UTC for weather. */
  readonly firstDate: string | null;
  readonly lastDate: string | null;
}

export interface ReplaySummary {
  readonly flights: InputSummary;
  readonly weather: InputSummary & {
    /** Readings that were made missing. Their rows are used. */
    readonly impossibleValues: number;
  };
  readonly warnings: readonly string[];
}

const count = (n: number): string => n.toLocaleString('en-US');
const dateOf = (day: number | undefined): string | null =>
  day !== undefined && Number.isFinite(day) ? formatDay(day) : null;

function describe({ rows, first }: ReasonCount): string {
  return `${count(rows)} like ${first.file}, line ${first.line}: ${first.reason}`;
}

export function refuseIfNoFlights({ flights }: SortedInput): void {
  if (flights.length === 0 || flights.some((file) => file.count > 0)) return;
  const names = flights.length === 1 ? flights[0].name : `the ${flights.length} flight files`;
  const reasons = mergeReasons(flights.map(({ rejects }) => rejects));
  if (reasons.length === 0) throw new InputError(`There is a header but no flight in ${names}. Download it again.`);
  throw new InputError(
    `There is no usable flight in ${names}. All rows were set aside:\n` +
      reasons
        .slice(0, 3)
        .map((reason) => `  ${describe(reason)}\n`)
        .join('') +
      'Mend them, or if a column was mistaken for another, name the right one with --column.',
  );
}

/** Refuses files that would change no score, or whose every flight would be scored out of order. */
export function refuseIfBehind(input: SortedInput, survey: Survey, logTime: number | null): void {
  if (logTime === null) return;
  const file = input.flights.find(({ last }, i) => last < logTime && survey.flights.lateByFile[i] > 0);
  const flightCount = input.flights.reduce((sum, { count }) => sum + count, 0);
  const newFlights = flightCount - rowsIn(survey.flights.duplicates.reasons) - survey.flights.alreadyInLog;
  const weatherIsBehind =
    survey.weather.late > 0 && newFlights === 0 && (flightCount > 0 || survey.weather.inTime === 0);
  if (!file && !weatherIsBehind) return;
  const what = file
    ? `${file.name} ends on ${formatDay(file.lastDay)}, and lies wholly`
    : 'The new weather is for flights that lie';
  throw new InputError(
    `${what} behind the log's time, ${isoTime(logTime - (logTime % 1000))}. Nothing was written.\n` +
      'A log only moves forward. Give all the files together to a new log: another --data-dir, --out or --prefix.',
  );
}

function mismatchOf(input: SortedInput): string | undefined {
  const { firstDay, lastDay } = spanOf(input);
  const days = daysOf([input.weather.observations]);
  if (firstDay > lastDay || days.length === 0) return undefined;
  if (!days.some((day) => day >= firstDay - 1 && day <= lastDay + 1)) {
    const [weather, flights] = [
      [days[0], days.at(-1)],
      [firstDay, lastDay],
    ].map((range) => range.map(dateOf).join(' to '));
    return `The weather (${weather}) matches none of the flights' dates (${flights}).`;
  }
  const served = new Set(input.flights.flatMap(({ airports }) => airports));
  const observed = [...new Set(input.weather.posts.map(([airport]) => airport))];
  if (observed.some((airport) => served.has(airport))) return undefined;
  return `The weather (${observed.slice(0, 5).join(', ')}${observed.length > 5 ? ', ...' : ''}) matches none of the flights' airports.`;
}

function warningsOf(input: SortedInput, survey: Survey, flights: InputSummary): string[] {
  const unknown = flights.reasons.find(({ reason }) => reason === 'unknown airport');
  const warnings = [
    mismatchOf(input),
    unknown && `Flights were set aside: ${describe(unknown)}.`,
    ...input.flights.map(({ name, count }) => count === 0 && `${name} has no usable flight.`),
    survey.flights.late > 0 &&
      `${count(survey.flights.late)} flights lie behind the log's time, and will be marked late. ` +
        'To avoid that, replay neighbouring files together.',
    survey.weather.late > 0 &&
      `${count(survey.weather.late)} observations lie behind the log's time, and will serve no flight.`,
  ];
  return [...input.warnings, ...input.weather.warnings, ...warnings.filter((text) => typeof text === 'string')];
}

function countsOf(files: number, read: number, faulty: number, { duplicates, alreadyInLog, late }: Overlap) {
  const rejected = faulty + rowsIn(duplicates.reasons);
  return { files, read, used: read - rejected, rejected, duplicates: rejected - faulty, alreadyInLog, late };
}

export function summarise(input: SortedInput, survey: Survey): ReplaySummary {
  const rejects = input.flights.map((file) => file.rejects);
  const faulty = rowsIn(mergeReasons(rejects));
  const read = input.flights.reduce((sum, file) => sum + file.count, faulty);
  const { firstDay, lastDay } = spanOf(input);
  const flights = {
    ...countsOf(input.flights.length, read, faulty, survey.flights),
    reasons: mergeReasons([...rejects, survey.flights.duplicates]),
    firstDate: dateOf(firstDay),
    lastDate: dateOf(lastDay),
  };
  const { counts, files, observations } = input.weather;
  const days = daysOf([observations]);
  const weather = {
    ...countsOf(files.length, counts.read, counts.rejected, survey.weather),
    impossibleValues: counts.impossibleValues,
    reasons: mergeReasons([input.weather.rejects, survey.weather.duplicates]),
    firstDate: dateOf(days[0]),
    lastDate: dateOf(days.at(-1)),
  };
  return { flights, weather, warnings: warningsOf(input, survey, flights) };
}

function inputText(title: string, summary: InputSummary): string {
  if (summary.files === 0) return '';
  const dates = summary.firstDate ? `, ${summary.firstDate} to ${summary.lastDate}` : '';
  const before = summary.alreadyInLog > 0 ? ` (${count(summary.alreadyInLog)} were in the log already)` : '';
  return (
    `${title}: ${count(summary.read)} read, ${count(summary.used)} used${before}, ${count(summary.rejected)} set aside${dates}\n` +
    summary.reasons.map((reason) => `  ${describe(reason)}\n`).join('')
  );
}

export function summaryText({ flights, weather }: ReplaySummary): string {
  const impossible =
    weather.impossibleValues > 0 ? `  ${count(weather.impossibleValues)} impossible readings were left out\n` : '';
  const rejected =
    flights.rejected + weather.rejected > 0 ? 'To see what was set aside: groundstop consume dead-letters\n' : '';
  return inputText('Flights', flights) + inputText('Weather', weather) + impossible + rejected;
}
