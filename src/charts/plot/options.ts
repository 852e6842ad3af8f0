import type { DataOptions } from '../../tables/options.js';

interface Drawing extends DataOptions {
  /** Its ending chooses the format: `.svg`, `.png` or `.html`. */
  readonly out: string;
  readonly overwrite?: boolean;
  readonly title?: string;
  /** In pixels. The default grows with the number of panels. */
  readonly width?: number;
  readonly height?: number;
}

export interface CurveOptions extends Drawing {
  readonly kind: 'roc' | 'calibration';
  readonly actual: string;
  /** One curve for each column, all on the same rows. */
  readonly predicted: readonly string[];
}

export interface HistogramOptions extends Drawing {
  readonly kind: 'histogram';
  readonly x: string;
  /** One panel for each value of this column. */
  readonly facet?: string;
  /** About how many: the edges are round numbers. Default 40. */
  readonly bins?: number;
}

export const SCATTER_LINES = ['fit', 'diagonal', 'none'] as const;

export interface ScatterOptions extends Drawing {
  readonly kind: 'scatter';
  readonly x: string;
  readonly y: string;
  readonly facet?: string;
  /** The least-squares line of each panel (the default), the line y = x, or none. */
  readonly line?: (typeof SCATTER_LINES)[number];
}

export type PlotOptions = CurveOptions | HistogramOptions | ScatterOptions;

/** The figures behind a plot. `facet` is null where there is one panel. */
export type PlotFigures = { readonly rows: number; readonly rowsMissing: number } & (
  | {
      readonly kind: 'roc' | 'calibration';
      readonly curves: readonly { predicted: string; auc: number | null; calibrationError: number | null }[];
    }
  | {
      readonly kind: 'histogram';
      /** Bin `i` holds `edges[i] <= x < edges[i + 1]`. A text column has `levels` instead. */
      readonly edges?: readonly number[];
      readonly levels?: readonly string[];
      readonly panels: readonly { facet: string | null; counts: readonly number[] }[];
    }
  | {
      readonly kind: 'scatter';
      readonly panels: readonly {
        facet: string | null;
        rows: number;
        intercept: number | null;
        slope: number | null;
      }[];
    }
);

export type PlotResult = PlotFigures & { readonly out: string };
