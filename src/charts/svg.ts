import { createRequire } from 'node:module';
import type * as ECharts from 'echarts';
import { FONT } from './style.js';

/** A picture, as ECharts describes it. Sizes are in pixels. */
export interface Chart {
  readonly width: number;
  readonly height: number;
  readonly option: ECharts.EChartsOption;
}

// eslint-disable-next-line no-control-regex -- XML cannot hold these, even escaped
const NOT_XML = /[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;

export function drawSvg({ width, height, option }: Chart): string {
  // This one-file build loads several times faster than the package's hundreds of modules.
  const echarts = createRequire(import.meta.url)('echarts/dist/echarts.common.min') as typeof ECharts;
  const chart = echarts.init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption({
      animation: false,
      useUTC: true,
      backgroundColor: '#fff',
      textStyle: { fontFamily: FONT },
      ...option,
    });
    return chart.renderToSVGString().replace(NOT_XML, '\ufffd');
  } finally {
    chart.dispose();
  }
}
