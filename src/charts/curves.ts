import { AXIS_TEXT, diagonal, legendAndGrid, line, percentLabel, RULE, valueAxis } from './style.js';
import type { Frame, Named } from './style.js';
import type { Chart } from './svg.js';

export interface RocCurve extends Named {
  readonly points: readonly { readonly falsePositiveRate: number; readonly truePositiveRate: number }[];
}

export interface CalibrationCurve extends Named {
  readonly bins: readonly { readonly rows: number; readonly predicted: number; readonly observed: number }[];
}

export interface Timeline extends Named {
  readonly points: readonly (readonly [time: number, value: number | null])[];
}

const namesOf = (curves: readonly Named[]): string[] => curves.map(({ name }) => name);
const shareAxis = (name: string, max: number): ReturnType<typeof valueAxis> =>
  valueAxis(name, { min: 0, max, axisLabel: { formatter: percentLabel } });

/** Drops the points that lie within a pixel of the last one kept, but never the ends of a jump. */
function thin({ points }: RocCurve): number[][] {
  const along = (i: number): number => points[i].falsePositiveRate + points[i].truePositiveRate;
  const kept: number[][] = [];
  let last = 0;
  points.forEach((point, i) => {
    if (i > 0 && i < points.length - 1 && Math.abs(along(i + 1) - along(last)) < 0.004) return;
    kept.push([point.falsePositiveRate, point.truePositiveRate]);
    last = i;
  });
  return kept;
}

export function rocChart(curves: readonly RocCurve[], size: Frame): Chart {
  return {
    ...size,
    option: {
      ...legendAndGrid(namesOf(curves), size),
      xAxis: shareAxis('False positive rate', 1),
      yAxis: shareAxis('True positive rate', 1),
      series: [diagonal(0, 1), ...curves.map((curve) => line(curve, thin(curve), false))],
    },
  };
}

export function calibrationChart(curves: readonly CalibrationCurve[], size: Frame): Chart {
  const filled = curves.map(({ bins }) => bins.filter(({ rows }) => rows > 0));
  const highest = Math.max(0.01, ...filled.flat().flatMap(({ predicted, observed }) => [predicted, observed]));
  const max = Math.min(1, Math.ceil(highest * 5) / 5);
  const mostRows = Math.max(1, ...filled.flat().map(({ rows }) => rows));
  const series = curves.map((curve, i) => ({
    ...line(curve, [], true),
    // A bin of few rows is mostly noise, so it gets a small dot.
    data: filled[i].map(({ rows, predicted, observed }) => ({
      value: [predicted, observed],
      symbolSize: 3 + 8 * Math.sqrt(rows / mostRows),
    })),
  }));
  return {
    ...size,
    option: {
      ...legendAndGrid(namesOf(curves), size),
      xAxis: shareAxis('Predicted probability', max),
      yAxis: shareAxis('Observed share', max),
      series: [diagonal(0, max), ...series],
    },
  };
}

const DATE_LABELS = { year: '{yyyy}', month: '{MMM}', day: '{d} {MMM}' };

export function timelineChart(lines: readonly Timeline[], measure: string, size: Frame): Chart {
  const { legend, grid } = legendAndGrid(namesOf(lines), size);
  const dots = lines.every(({ points }) => points.length <= size.width / 12);
  return {
    ...size,
    option: {
      legend,
      grid: { ...grid, bottom: 28 },
      xAxis: {
        type: 'time',
        splitNumber: Math.round(size.width / 100),
        axisLabel: { ...AXIS_TEXT, formatter: DATE_LABELS },
        axisLine: { lineStyle: { color: RULE } },
      },
      yAxis: valueAxis(measure, { scale: true }),
      series: lines.map((timeline) =>
        line(
          timeline,
          timeline.points.map((point) => [...point]),
          dots || timeline.points.length === 1,
        ),
      ),
    },
  };
}
