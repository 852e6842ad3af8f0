import type { FitReport } from '../models/fit.js';
import type { InputSummary, ReplaySummary } from '../replay/summary.js';
import type { Effects, ModelResult, ReportData, SetAside } from '../report/data.js';
import type { Assessment } from './assess.js';
import type { Census } from './census.js';
import type { Judgement } from './judge.js';
import type { RunSummary } from './summary.js';

const ONLINE = 'Online logit';

function resultOf(name: string, { figures }: Judgement): ModelResult {
  const { auc, roc } = figures;
  // These are null only without rows, and then the report has no test.
  const [logLoss, brier, calibrationError] = [figures.logLoss, figures.brier, figures.calibrationError].map(Number);
  const calibration = figures.calibration.map(({ rows, predicted, actual }) => ({ rows, predicted, observed: actual }));
  return { name, auc, logLoss, brier, calibrationError, roc, calibration };
}

function effectsOf(model: string, report: FitReport): Effects {
  if ('coefficients' in report) return { kind: 'coefficients', model, terms: report.coefficients };
  const columns = report.importance.map(({ input, share }) => ({ column: input, importance: share }));
  return { kind: 'importance', model, columns };
}

function setAsideOf(source: string, { reasons }: InputSummary): SetAside[] {
  return reasons.map(({ reason, rows, first }) => ({ source, reason, rows, examples: [first] }));
}

export function reportData(
  summary: RunSummary,
  replayed: ReplaySummary,
  census: Census,
  assessment: Assessment,
): ReportData {
  const { online, onlineTest, batch, split, trainRows, periods } = assessment;
  const main = batch.at(0);
  const { rows, positives } = onlineTest.figures;
  const { features, aircraft, lead } = summary.settings;
  return {
    ...summary,
    warnings: summary.warnings.filter((warning) => !main?.report.warnings.includes(warning)),
    fitNotes: main?.report.warnings,
    period: census.period,
    settings: { Features: aircraft || features === 'basic' ? features : 'live, without the aircraft', Lead: lead },
    split: main && { rule: split.rule, testFrom: split.testFrom, trainRows },
    unseen:
      main && [...main.unseen].map(([column, count]) => ({ column, rows: count, treatment: main.report.unseenLevels })),
    test:
      rows > 0
        ? {
            rows,
            lateShare: positives / rows,
            models: [resultOf(ONLINE, onlineTest), ...batch.map((result) => resultOf(result.name, result))],
          }
        : undefined,
    aucOverTime: {
      period: periods.name,
      series: [{ name: ONLINE, points: online.points }, ...batch.map(({ name, points }) => ({ name, points }))],
    },
    effects: main && effectsOf(main.name, main.report),
    coverage: census.coverage,
    setAside: [...setAsideOf('flights', replayed.flights), ...setAsideOf('weather', replayed.weather)],
  };
}
