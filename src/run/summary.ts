import type { ModelKind } from '../models/model.js';
import type { ReplaySummary } from '../replay/summary.js';
import type { Settings } from '../runtime/settings.js';
import { formatDuration } from '../time/duration.js';
import { isoTime } from '../time/isoTime.js';
import type { Assessment } from './assess.js';
import type { Census } from './census.js';
import type { Judgement } from './judge.js';

/** How a model did on the test flights. A figure that cannot be had is null. */
export interface TestFigures {
  readonly auc: number | null;
  readonly logLoss: number | null;
  readonly brier: number | null;
  readonly calibrationError: number | null;
}

/** What `run` writes to summary.json. */
export interface RunSummary {
  readonly version: 1;
  readonly settings: { readonly lead: string; readonly features: Settings['features']; readonly aircraft: boolean };
  readonly flights: {
    readonly read: number;
    readonly scored: number;
    readonly rejected: number;
    readonly late: number;
    readonly withOriginWeather: number;
    readonly withDestWeather: number;
  };
  readonly weather: {
    readonly read: number;
    readonly used: number;
    readonly rejected: number;
    readonly impossibleValues: number;
  };
  /** Each flight is scored before it is learned. The test figures are on the batch model's test flights. */
  readonly online: {
    readonly labelled: number;
    readonly auc: number | null;
    readonly logLoss: number | null;
    readonly testAuc: number | null;
    readonly testLogLoss: number | null;
  };
  readonly batch: TestFigures & {
    /** Null if there were too few labels. */
    readonly model: ModelKind | null;
    readonly trainRows: number;
    readonly testRows: number;
    readonly testFrom: string;
    /** How the model scores a level that training did not have. */
    readonly unseenLevels: string | null;
  };
  /** The logit on basic features, where the batch model is another. */
  readonly basicLogit?: TestFigures;
  readonly warnings: readonly string[];
  /** The files in the output folder. */
  readonly files: readonly string[];
}

function figuresOf(judgement: Judgement | undefined): TestFigures {
  if (!judgement?.figures.rows) return { auc: null, logLoss: null, brier: null, calibrationError: null };
  const { auc, logLoss, brier, calibrationError } = judgement.figures;
  return { auc, logLoss, brier, calibrationError };
}

export function summarise(
  replayed: ReplaySummary,
  census: Census,
  assessment: Assessment,
  settings: Settings,
  files: readonly string[],
): RunSummary {
  const { online, onlineTest, trainRows, split, whyNoModel } = assessment;
  const [batch, basic] = [assessment.batch.at(0), assessment.batch.at(1)];
  const { read, used, rejected, impossibleValues } = replayed.weather;
  const [all, test] = [figuresOf(online), figuresOf(onlineTest)];
  return {
    version: 1,
    settings: { ...settings, lead: formatDuration(settings.lead) },
    flights: {
      read: replayed.flights.read,
      scored: census.cache.rows,
      rejected: replayed.flights.rejected,
      late: census.late,
      withOriginWeather: census.coverage.reduce((sum, airport) => sum + airport.departuresWithWeather, 0),
      withDestWeather: census.coverage.reduce((sum, airport) => sum + airport.arrivalsWithWeather, 0),
    },
    weather: { read, used, rejected, impossibleValues },
    online: {
      labelled: online.figures.rows,
      auc: all.auc,
      logLoss: all.logLoss,
      testAuc: test.auc,
      testLogLoss: test.logLoss,
    },
    batch: {
      model: batch?.model.kind ?? null,
      trainRows,
      testRows: onlineTest.figures.rows,
      testFrom: isoTime(split.testFrom),
      ...figuresOf(batch),
      unseenLevels: batch?.report.unseenLevels ?? null,
    },
    ...(basic && { basicLogit: figuresOf(basic) }),
    warnings: [...replayed.warnings, ...(whyNoModel ? [whyNoModel] : []), ...(batch?.report.warnings ?? [])],
    files,
  };
}
