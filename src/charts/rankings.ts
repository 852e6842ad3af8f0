// Charts with one labelled row for each item, the first at the top.
import type { EChartsOption } from 'echarts';
import { AXIS_TEXT, colourAt, INK, legendAndGrid, MUTED, percentLabel, STILL, valueAxis } from './style.js';
import type { Named } from './style.js';
import type { Chart } from './svg.js';

export interface Interval {
  readonly label: string;
  readonly value: number;
  readonly margin: number;
}

export interface ShareBars extends Named {
  /** One for each label, from 0 to 1. */
  readonly shares: readonly (number | null)[];
}

const ROW_HEIGHT = 24;

function rows(labels: readonly string[], width: number, top: number, option: EChartsOption): Chart {
  // The reader's font may be wider than the one that ECharts measures, so the labels get room to spare.
  const left = Math.min(width * 0.56, 16 + 8.5 * Math.max(...labels.map(({ length }) => length)));
  return {
    width,
    height: top + labels.length * ROW_HEIGHT + 50,
    option: {
      ...option,
      grid: { top, left, right: 22, bottom: 50 },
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
  return rows(labels, width, 4, { xAxis: valueAxis(measure, { splitNumber: 4 }), series });
}

export function shareChart(
  labels: readonly string[],
  groups: readonly ShareBars[],
  measure: string,
  { width, max }: { readonly width: number; readonly max?: number },
): Chart {
  const names = groups.map(({ name }) => name);
  return rows(labels, width, groups.length > 1 ? 30 : 4, {
    legend: { ...legendAndGrid(names, { width }).legend, show: groups.length > 1 },
    xAxis: valueAxis(measure, {
      max,
      interval: max && max / 4,
      splitNumber: 4,
      axisLabel: { formatter: percentLabel },
    }),
    series: groups.map(({ name, colour, shares }) => ({
      ...STILL,
      type: 'bar',
      name,
      color: colour,
      barGap: '10%',
      barCategoryGap: '30%',
      data: [...shares],
    })),
  });
}
