import { fitModel } from '#src/models/fit.js';
import { localDataset } from '#src/models/local/dataset.js';
import { seededRandom, tableOf } from '../support/chunks.js';

/** Made-up flights, whose delay has a step, a curve, an interaction and a meaning for missing wind. */
export function sampleFlights(rows, { seed = 1, airports = 6 } = {}) {
  const random = seededRandom(seed);
  const whole = (below) => Math.floor(random() * below);
  const data = { Hour: [], Wind: [], Noise: [], Origin: [], Weight: [], Delay: [], Late: [] };
  for (let row = 0; row < rows; row++) {
    const [hour, airport] = [whole(24), whole(airports)];
    const wind = random() < 0.1 ? null : whole(40) / 2;
    const risk = (hour > 15 ? 1 : -1) + (wind === null ? 1 : (wind / 15) ** 2 - 1) + ((airport % 3) - 1) * (hour / 12);
    data.Hour.push(hour);
    data.Wind.push(wind);
    data.Noise.push(whole(30) - 15);
    data.Origin.push(`A${airport}`);
    data.Weight.push(0.5 + random());
    data.Delay.push(10 * risk + 10 * random());
    data.Late.push(Number(random() < 1 / (1 + Math.exp(-risk))));
  }
  return data;
}

export const PREDICTORS = 'Hour + Wind + Noise + Origin';

/** Every row and column in every tree, and nothing held out. */
export const UNSAMPLED = { rowShare: 1, columnShare: 1, validation: 0, factorPenalty: 0 };

export async function fitOn(data, options, watch) {
  const dataset = await localDataset(tableOf(data));
  try {
    return await fitModel(dataset, options, watch);
  } finally {
    await dataset.close();
  }
}

export function largestGap(a, b) {
  if (a.length !== b.length) return Infinity;
  return a.reduce((largest, value, index) => Math.max(largest, Math.abs(value - b[index])), 0);
}

/** The share of pairs of a late and a punctual flight in which the late one scores higher. */
export function aucOf(labels, scores) {
  const [late, punctual] = [1, 0].map((label) => [...scores].filter((_, row) => labels[row] === label));
  let wins = 0;
  for (const high of late) for (const low of punctual) wins += (Math.sign(high - low) + 1) / 2;
  return wins / late.length / punctual.length;
}
