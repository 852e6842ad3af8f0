import type { EChartsOption, SeriesOption, XAXisComponentOption, YAXisComponentOption } from 'echarts';
import { INK, valueAxis } from '../style.js';
import type { Size } from '../style.js';
import type { Chart } from '../svg.js';
import { roundEdges } from './steps.js';
import type { Range } from './survey.js';

/** The room above a plot, for its title and the line under it. */
export const HEADING_HEIGHT = 66;

export interface Layout extends Size {
  readonly columns: number;
  /** Of one panel with its axes. */
  readonly cell: Size;
}

export function layOut(panels: number, wanted: Partial<Size>): Layout {
  const columns = panels <= 3 ? panels : Math.ceil(Math.sqrt(panels));
  const rows = Math.ceil(panels / columns);
  const width = wanted.width ?? Math.max(760, 300 * columns);
  const height = wanted.height ?? (rows === 1 ? 500 : HEADING_HEIGHT + 260 * rows);
  return {
    width,
    height,
    columns,
    cell: { width: (width - 24) / columns, height: (height - HEADING_HEIGHT - 24) / rows },
  };
}

/** An axis that starts and ends on a round number. */
export function axisOver(range: Range, ticks: number, leastStep = 0): ReturnType<typeof valueAxis> {
  const edges = roundEdges(range, Math.max(2, ticks), leastStep);
  const [min, max] = [edges[0], edges[edges.length - 1]];
  return valueAxis('', { min, max, interval: Number(((max - min) / (edges.length - 1)).toPrecision(1)) });
}

export interface Panel {
  readonly heading: string | null;
  readonly series: readonly SeriesOption[];
}

export interface Axes {
  readonly x: XAXisComponentOption;
  readonly y: YAXisComponentOption;
  readonly xName: string;
  readonly yName: string;
}

const labelLength = (value: number): number => value.toLocaleString('en-US', { maximumSignificantDigits: 3 }).length;

/** Panels in a grid, all with the same axes. */
export function panelChart(panels: readonly Panel[], axes: Axes, { width, height, columns, cell }: Layout): Chart {
  const left = 18 + 8 * Math.max(5, ...[axes.y.min, axes.y.max].map((end) => labelLength(Number(end))));
  const grid = panels.map(({ heading }, i) => {
    const above = heading === null ? 10 : 30;
    return {
      left: 24 + (i % columns) * cell.width + left,
      top: HEADING_HEIGHT + Math.floor(i / columns) * cell.height + above,
      width: cell.width - left - 24,
      height: cell.height - above - (axes.x.type === 'category' && axes.x.axisLabel?.rotate ? 64 : 32),
      outerBoundsMode: 'none' as const,
    };
  });
  const font = { fill: INK, fontSize: 13, align: 'center', verticalAlign: 'middle' } as const;
  const headings = panels.flatMap(({ heading }, i) => {
    const { left, top, width } = grid[i];
    const style = { ...font, text: heading ?? '', fontWeight: 700, width, overflow: 'truncate' };
    return heading === null ? [] : [{ type: 'text', x: left + width / 2, y: top - 14, style }];
  });
  const graphic = [
    ...headings,
    { type: 'text', x: (width + left) / 2, y: height - 16, style: { ...font, text: axes.xName } },
    {
      type: 'text',
      x: 16,
      y: (height + HEADING_HEIGHT - 48) / 2,
      rotation: Math.PI / 2,
      style: { ...font, text: axes.yName },
    },
  ];
  const option = {
    grid,
    graphic,
    xAxis: panels.map((_, gridIndex) => ({ ...axes.x, gridIndex })),
    yAxis: panels.map((_, gridIndex) => ({ ...axes.y, gridIndex })),
    series: panels.flatMap(({ series }, i) => series.map((each) => ({ ...each, xAxisIndex: i, yAxisIndex: i }))),
  };
  return { width, height, option: option as EChartsOption };
}
