import type { InspectedFile, Inspection, WeatherCoverage } from './options.js';

const AIRPORTS_SHOWN = 6;

function count(n: number, noun?: string): string {
  return `${n.toLocaleString('en-US')}${noun ? ` ${noun}${n === 1 ? '' : 's'}` : ''}`;
}

function fileLines(file: InspectedFile): string[] {
  const { kind, layout, rows, airports } = file;
  const lines: string[] = [];
  if (kind === 'other' && !file.error) lines.push('Passed over: not flights, hourly weather or stations.');
  if (kind === 'stations') lines.push(`Stations: ${layout}, ${count(rows.read, 'row')}`);
  if (kind === 'flights' || kind === 'weather') {
    lines.push(`${kind === 'flights' ? 'Flights' : 'Weather'}: ${layout}. Units: ${file.units}. Clock: ${file.clock}.`);
    const facts = [count(rows.read, 'row')];
    if (rows.rejected > 0) facts.push(`${count(rows.rejected)} set aside`);
    if (file.impossibleValues > 0) facts.push(count(file.impossibleValues, 'impossible value'));
    if (file.from) facts.push(`${file.from} to ${file.to}`);
    const more = airports.length > AIRPORTS_SHOWN ? ` and ${count(airports.length - AIRPORTS_SHOWN)} more` : '';
    if (airports.length > 0) facts.push(`at ${airports.slice(0, AIRPORTS_SHOWN).join(' ')}${more}`);
    lines.push(facts.join(', '));
  }
  for (const { line, reason } of file.problems) lines.push(`Line ${line}: ${reason}`);
  if (file.warning) lines.push(`Warning: ${file.warning}`);
  if (file.error) lines.push(...`Cannot be read: ${file.error}`.split('\n'));
  return [file.file, ...lines.map((line) => `  ${line}`)];
}

function coverageLines(coverage: WeatherCoverage, hasWeather: boolean): string[] {
  const { flights, largestGaps } = coverage;
  if (flights === 0) return [];
  if (!hasWeather)
    return ['', `${count(flights, 'flight')}. Name weather files too, to see how many will find weather.`];
  const share = (n: number) => `${((100 * n) / flights).toFixed(1)}% (${count(n)})`;
  const gaps = largestGaps.map((gap) => `${gap.airport} ${count(gap.flights)}`).join(', ');
  return [
    '',
    `Of ${count(flights, 'flight')}, these will find weather:`,
    `  at the origin       ${share(coverage.withOriginWeather)}`,
    `  at the destination  ${share(coverage.withDestWeather)}`,
    `  at both             ${share(coverage.withBoth)}`,
    ...(gaps ? [`Most flights without it: ${gaps}`] : []),
  ];
}

export function inspectionText({ files, coverage }: Inspection): string {
  const hasWeather = files.some(({ kind }) => kind === 'weather');
  const lines = [...files.flatMap(fileLines), ...coverageLines(coverage, hasWeather)];
  // Text from a file must not steer the terminal.
  return lines.map((line) => line.replace(/\p{Cc}/gu, '\ufffd')).join('\n');
}
