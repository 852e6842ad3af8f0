import type { GridComponentOption, LegendComponentOption, LineSeriesOption, XAXisComponentOption } from 'echarts';

// With no canvas, ECharts guesses the width of text from Arial's letters, and Arimo has the same widths.
export const FONT = 'Arimo, Arial, Helvetica, sans-serif';
export const INK = '#1b2533';
export const MUTED = '#5a6675';
export const RULE = '#e3e7ec';

// Okabe and Ito's palette, which colour-blind readers can tell apart.
const PALETTE = ['#0072b2', '#d55e00', '#009e73', '#cc79a7', '#e69f00', '#56b4e9', '#000000'];

export function colourAt(index: number): string {
  return PALETTE[index % PALETTE.length];
}

export interface Size {
  readonly width: number;
  readonly height: number;
}

export interface Frame extends Size {
  /** Room to leave above the chart, for a heading. */
  readonly top?: number;
}

export interface Named {
  readonly name: string;
  readonly colour: string;
}

type ValueAxis = Omit<Extract<XAXisComponentOption, { type?: 'value' }>, 'mainType'>;

export const AXIS_TEXT = { color: MUTED, fontSize: 13, hideOverlap: true } as const;

export function valueAxis(name: string, more: Omit<ValueAxis, 'type'> = {}): ValueAxis {
  return {
    type: 'value',
    name,
    nameLocation: 'middle',
    nameGap: 30,
    nameTextStyle: { color: INK, fontSize: 13 },
    axisLine: { show: false, onZero: false },
    axisTick: { show: false },
    splitLine: { lineStyle: { color: RULE } },
    ...more,
    axisLabel: { ...AXIS_TEXT, ...more.axisLabel },
  };
}

export function percentLabel(share: number): string {
  return `${Number((100 * share).toFixed(1))}%`;
}

/** A legend along the top, and the plotting area that it leaves. */
export function legendAndGrid(
  names: readonly string[],
  { width, top = 0 }: Omit<Frame, 'height'>,
): { legend: LegendComponentOption; grid: GridComponentOption } {
  let lines = 1;
  let used = 0;
  for (const name of names) {
    const needed = 42 + 6.6 * name.length;
    if (used > 0 && used + needed > width) [lines, used] = [lines + 1, 0];
    used += needed;
  }
  return {
    legend: {
      data: [...names],
      top,
      left: top > 0 ? 11 : 0,
      icon: 'roundRect',
      itemWidth: 14,
      itemHeight: 5,
      itemGap: 22,
      selectedMode: false,
      textStyle: { color: INK, fontSize: 13 },
    },
    grid: { top: top + 4 + 35 * lines, left: 62, right: 22, bottom: 50 },
  };
}

/** Without this, the SVG carries a hover style for each mark. */
export const STILL = { silent: true, emphasis: { disabled: true } } as const;

export function line({ name, colour }: Named, data: (number | null)[][], dots: boolean): LineSeriesOption {
  return { ...STILL, type: 'line', name, color: colour, data, symbol: dots ? 'circle' : 'none', symbolSize: 6 };
}

/** The dashed line on which both axes are equal. */
export function diagonal(from: number, to: number): LineSeriesOption {
  const data = [from, to].map((value) => [value, value]);
  return { ...STILL, type: 'line', data, symbol: 'none', lineStyle: { color: MUTED, width: 1, type: 'dashed' } };
}
