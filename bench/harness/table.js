const COLUMNS = ['work', 'groundstop', 'beside', 'ratio', 'target', 'result', 'answers'];

const printCells = (cells) => console.log(`| ${cells.join(' | ')} |`);
export const printRow = (row) => printCells(COLUMNS.map((column) => row[column] ?? ''));

export function printHead() {
  printCells(COLUMNS);
  printCells(COLUMNS.map(() => '---'));
}

export function quantile(values, share) {
  const sorted = values.toSorted((a, b) => a - b);
  const at = share * (sorted.length - 1);
  return sorted[Math.floor(at)] + (at % 1) * (sorted[Math.ceil(at)] - sorted[Math.floor(at)]);
}

export const median = (values) => quantile(values, 0.5);
export const medianOf = (samples, field) => median(samples.map((sample) => sample[field]));

export const count = (value) => Math.round(value).toLocaleString('en-US');
export const figure = (value) => (value >= 100 ? count(value) : value.toPrecision(3));
export const verdict = (isMet) => (isMet ? 'met' : '**missed**');

/** The median of the runs, and their range if there are several. */
export function withSpread(values) {
  const range = values.length > 1 ? ` (${figure(Math.min(...values))}–${figure(Math.max(...values))})` : '';
  return figure(median(values)) + range;
}

export function costOf(samples) {
  const memory = samples[0].bytes ? `, ${count(medianOf(samples, 'bytes') / 1e6)} MB` : '';
  return `${figure(medianOf(samples, 'seconds'))} s${memory}`;
}

/**
 * A row for two lists of samples, with a ratio for each round. The target has `faster` (times as fast, at least) or
 * `slower` (times as long, at most), and perhaps `memory` (our share of theirs, at most) or `bytes` (ours, at most).
 */
export function comparison({ work, ours, peer, theirs, target, answers }) {
  const ratios = (field) => ours.map((sample, round) => sample[field] / theirs[round][field]);
  const times = ratios('seconds').map((ratio) => (target.faster ? 1 / ratio : ratio));
  const unit = target.faster ? '× as fast' : '× as long';
  const goals = [
    target.faster && [`≥ ${target.faster} ${unit}`, median(times) >= target.faster, 'time'],
    target.slower && [`≤ ${target.slower} ${unit}`, median(times) <= target.slower, 'time'],
    target.memory && [`≤ ${target.memory} × the memory`, median(ratios('bytes')) <= target.memory, 'memory'],
    target.bytes && [`< ${count(target.bytes / 1e6)} MB`, medianOf(ours, 'bytes') < target.bytes, 'memory'],
  ].filter(Boolean);
  const memory = ours[0].bytes ? `, ${withSpread(ratios('bytes'))} × the memory` : '';
  return {
    work,
    groundstop: costOf(ours),
    beside: `${peer}: ${costOf(theirs)}`,
    ratio: `${withSpread(times)} ${unit}${memory}`,
    target: goals.map(([text]) => text).join(', '),
    result: goals.map(([, isMet, what]) => (goals.length > 1 ? `${what} ` : '') + verdict(isMet)).join(', '),
    answers,
  };
}

/** Throws unless each figure of the answers is within its tolerance in every round. Gives ours, then theirs, as text. */
export function agreement(ours, theirs, tolerances) {
  const texts = Object.entries(tolerances).map(([name, tolerance]) => {
    const pairs = ours.map(({ answer }, round) => [answer[name], theirs[round].answer[name]]);
    for (const [our, their] of pairs) {
      if (Number.isFinite(our) && Number.isFinite(their) && Math.abs(our - their) <= tolerance) continue;
      throw new Error(`The answers differ by over ${tolerance}: ${name} is ${our} here, and ${their} for the peer.`);
    }
    const shown = pairs[0].map((value) => (Number.isInteger(value) || value > 1000 ? count(value) : value.toFixed(4)));
    return `${name} ${shown.join(' / ')}`;
  });
  return texts.join(', ');
}
