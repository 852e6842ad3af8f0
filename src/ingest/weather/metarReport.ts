import { AltimeterUnit, DistanceUnit, ParseError, parseMetar, RemarkType, SpeedUnit } from 'metar-taf-parser';
import type { IMetar } from 'metar-taf-parser';
import { noMeasures, type Measures } from './collector.js';
import * as unit from './units.js';

const LONGEST_REPORT = 2000;
const SPEEDS = {
  [SpeedUnit.Knot]: unit.knots,
  [SpeedUnit.MetersPerSecond]: unit.metresPerSecond,
  [SpeedUnit.KilometersPerHour]: unit.kilometres,
};

function measuresOf(metar: IMetar): Measures {
  const { visibility, wind, altimeter, clouds } = metar;
  const measures = noMeasures();
  if (visibility) {
    // 9999 and CAVOK both mean 10 km or more.
    const inMiles = visibility.unit === DistanceUnit.StatuteMiles;
    measures.Visibility = inMiles ? visibility.value : unit.metres(visibility.value === 9999 ? 1e4 : visibility.value);
  }
  if (wind) {
    // The parser reads only two digits of a speed, and 270105KT has three.
    const long = /Z (?:AUTO |COR )?(?:\d{3}|VRB)(\d{3})(?:G(\d+))?KT/.exec(metar.message);
    measures.WindSpeed = SPEEDS[wind.unit](long ? Number(long[1]) : wind.speed);
    measures.WindGust = SPEEDS[wind.unit](Number(long ? long[2] : wind.gust));
  }
  if (altimeter) {
    measures.Altimeter = altimeter.unit === AltimeterUnit.InHg ? altimeter.value : unit.hectopascals(altimeter.value);
  }
  measures.DryBulbCelsius = metar.temperature ?? NaN;
  measures.DewPointCelsius = metar.dewPoint ?? NaN;
  measures.Ceiling = metar.verticalVisibility ?? clouds.find(({ quantity }) => /BKN|OVC/.test(quantity))?.height ?? NaN;
  // A US station with a working gauge leaves the group out when nothing fell.
  if (/ AO2\b/.test(metar.message) && !/ PNO\b/.test(metar.message)) measures.Precipitation = 0;

  for (const remark of metar.remarks) {
    if (remark.type === RemarkType.HourlyTemperatureDewPoint) {
      measures.DryBulbCelsius = remark.temperature;
      measures.DewPointCelsius = remark.dewPoint ?? measures.DewPointCelsius;
    }
    if (remark.type === RemarkType.SeaLevelPressure) measures.SeaLevelPressure = unit.hectopascals(remark.pressure);
    if (remark.type === RemarkType.HourlyPrecipitationAmount) measures.Precipitation = remark.amount || unit.TRACE;
  }
  return measures;
}

/** The measures of a report that starts at its station or its type, or the reason that it cannot be read. */
export function decodeMetar(report: string): Measures | string {
  if (report.length > LONGEST_REPORT) return `bad METAR: over ${LONGEST_REPORT} characters`;
  if (/Z NIL\b/i.test(report)) return 'empty METAR';
  try {
    // Runway groups are of no use here, and the parser gives up on a report with one that it does not know.
    return measuresOf(
      parseMetar(
        report
          .split('=')[0]
          .toUpperCase()
          .replace(/ R\d\d[LCR]?\/\S*/g, '')
          .trim(),
      ),
    );
  } catch (error) {
    if (error instanceof ParseError) return 'bad METAR';
    throw error;
  }
}
