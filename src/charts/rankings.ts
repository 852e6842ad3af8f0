// Charts with one labelled row for each item, the first at the top.
import type { EChartsOption } from 'echarts';
import { AXIS_TEXT, colourAt, INK, MUTED, percentLabel, RULE, STILL, valueAxis } from './style.js';
import type { Chart } from './svg.js';

export interface Interval {
  readonly label: string;
  readonly value: number;
  readonly margin: number;
}

export interface Share {
  readonly label: string;
  /** From 0 to 1. */
  readonly share: number;
}

const ROW_HEIGHT = 24;

function rows(labels: readonly string[], width: number, option: EChartsOption): Chart {
  // The reader's font may be wider than the one that ECharts measures, so the labels get room to spare.
  const left = Math.min(width * 0.56, 16 + 8.5 * Math.max(...labels.map(({ length }) => length)));
  return {
    width,
    height: labels.length * ROW_HEIGHT + 54,
    option: {
      ...option,
      grid: { top: 4, left, right: 22, bottom: 50 },
      yAxis: {
        type: 'category',
        inverse: true,
        data: [...labels],
        axisTick: { show: false },
        axisLine: { lineStyle: { color: MUTED } },
        axisLabel: { ...AXIS_TEXT, color: INK, interval: 0, width: width * 0.47, overflow: 'truncate' },
      },
    },
  };
}

/** A dot and a whisker for each value, coloured by its sign. */
export function intervalChart(intervals: readonly Interval[], measure: string, width: number): Chart {
  const series = intervals.map(({ value, margin }, row) => ({
    ...STILL,
    type: 'line' as const,
    color: colourAt(value > 0 ? 1 : 0),
    symbol: 'circle',
    showAllSymbol: true,
    data: [-1, 0, 1].map((side) => ({ value: [value + side * margin, row], symbolSize: side === 0 ? 9 : 0 })),
  }));
  const labels = intervals.map(({ label }) => label);
  return rows(labels, width, { xAxis: valueAxis(measure, { splitNumber: 4 }), series });
}

/** With `ofAll`, each bar lies on a grey one of 100%. */
export function shareChart(shares: readonly Share[], measure: string, width: number, ofAll = false): Chart {
  const scale = ofAll ? { max: 1, interval: 0.25 } : { splitNumber: 4 };
  const labels = shares.map(({ label }) => label);
  return rows(labels, width, {
    xAxis: valueAxis(measure, { ...scale, axisLabel: { formatter: percentLabel } }),
    series: {
      ...STILL,
      type: 'bar',
      color: colourAt(0),
      barCategoryGap: '35%',
      showBackground: ofAll,
      backgroundStyle: { color: RULE },
      data: shares.map(({ share }) => share),
    },
  });
}
