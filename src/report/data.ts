// What the report shows, as plain data. Times are UTC milliseconds since 1970.

/** One point of a ROC curve. */
export interface RocPoint {
  readonly falsePositiveRate: number;
  readonly truePositiveRate: number;
}

/** Flights with about the same predicted probability, and the share of them that were late. */
export interface CalibrationBin {
  readonly rows: number;
  readonly predicted: number;
  readonly observed: number;
}

/** How one model did on the test flights. */
export interface ModelResult {
  /** Such as `Online logit`. A name has the same colour in every chart. */
  readonly name: string;
  /** Null if the test flights were all late, or none was. */
  readonly auc: number | null;
  readonly logLoss: number;
  readonly brier: number;
  readonly calibrationError: number;
  /** In order along the curve. The report thins a long one. */
  readonly roc: readonly RocPoint[];
  readonly calibration: readonly CalibrationBin[];
}

/** Several models on the same labelled flights. */
export interface TestResults {
  readonly rows: number;
  /** The share of them that were late. */
  readonly lateShare: number;
  readonly models: readonly ModelResult[];
}

export interface Split {
  /** Such as `the last fifth of the days`. */
  readonly rule: string;
  readonly testFrom: number;
  readonly trainRows: number;
}

/** Test flights whose level of a column was not in the training flights. */
export interface UnseenLevels {
  readonly column: string;
  readonly rows: number;
  /** Such as `given the average effect of the known levels`. */
  readonly treatment: string;
}

export interface AucSeries {
  readonly name: string;
  /** `time` is the start of a period. */
  readonly points: readonly { readonly time: number; readonly auc: number | null }[];
}

export interface Coefficient {
  readonly term: string;
  readonly estimate: number | null;
  readonly stdError?: number | null;
}

/** Give all terms or columns: the report picks the largest. */
export type Effects =
  | { readonly kind: 'coefficients'; readonly model: string; readonly terms: readonly Coefficient[] }
  | {
      readonly kind: 'importance';
      readonly model: string;
      readonly columns: readonly { readonly column: string; readonly importance: number }[];
    };

export interface AirportCoverage {
  readonly airport: string;
  readonly departures: number;
  readonly departuresWithWeather: number;
  readonly arrivals: number;
  readonly arrivalsWithWeather: number;
}

/** The rows that were set aside for one reason. */
export interface SetAside {
  /** Such as `flights` or `weather`. */
  readonly source: string;
  readonly reason: string;
  readonly rows: number;
  readonly examples: readonly { readonly file: string; readonly line: number; readonly text?: string }[];
}

export interface ReportData {
  readonly flights: {
    readonly read: number;
    readonly scored: number;
    readonly rejected: number;
    readonly withOriginWeather: number;
    readonly withDestWeather: number;
  };
  readonly weather: { readonly read: number; readonly used: number; readonly rejected: number };
  /** The first and last scheduled departure. */
  readonly period?: { readonly from: number; readonly to: number };
  /** Test-then-train, over all labelled flights. */
  readonly online: { readonly labelled: number; readonly auc: number | null; readonly logLoss: number | null };
  /** Shown as given, in this order: `{ Features: 'live', Lead: '0m' }`. */
  readonly settings: Readonly<Record<string, string>>;
  readonly split?: Split;
  readonly unseen?: readonly UnseenLevels[];
  /** What the fit had to say, such as which columns it dropped. Shown at the end. */
  readonly fitNotes?: readonly string[];
  readonly test?: TestResults;
  /** `period` is such as `day` or `week`. */
  readonly aucOverTime?: { readonly period: string; readonly series: readonly AucSeries[] };
  readonly effects?: Effects;
  /** Every airport: the report draws the busiest. */
  readonly coverage: readonly AirportCoverage[];
  readonly setAside: readonly SetAside[];
  /** Shown at the top. */
  readonly warnings: readonly string[];
}
