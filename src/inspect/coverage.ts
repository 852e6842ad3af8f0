import { HOUR } from '../time/duration.js';
import type { WeatherCoverage } from './options.js';

/** A flight looks this many airport-hours back. */
const HOURS_BACK = 3;
const GAPS_SHOWN = 10;

/** Remembers which airport-hours have an observation, a bit for each, and counts the flights that will find one. */
export class Coverage {
  private readonly hours = new Map<string, Map<number, number>>();
  private readonly gaps = new Map<string, number>();
  private readonly counts = { flights: 0, withOriginWeather: 0, withDestWeather: 0, withBoth: 0 };

  addObservation(airport: string, time: number): void {
    let words = this.hours.get(airport);
    if (!words) this.hours.set(airport, (words = new Map()));
    const hour = Math.ceil(time / HOUR);
    words.set(hour >> 4, (words.get(hour >> 4) ?? 0) | (1 << (hour & 15)));
  }

  /** Call it after all the observations. */
  addFlight(origin: string, dest: string, scoreTime: number): void {
    const [atOrigin, atDest] = [this.lookUp(origin, scoreTime), this.lookUp(dest, scoreTime)];
    this.counts.flights++;
    if (atOrigin) this.counts.withOriginWeather++;
    if (atDest) this.counts.withDestWeather++;
    if (atOrigin && atDest) this.counts.withBoth++;
  }

  result(): WeatherCoverage {
    const largest = [...this.gaps].sort((a, b) => b[1] - a[1] || (a[0] < b[0] ? -1 : 1)).slice(0, GAPS_SHOWN);
    return { ...this.counts, largestGaps: largest.map(([airport, flights]) => ({ airport, flights })) };
  }

  private lookUp(airport: string, scoreTime: number): boolean {
    const words = this.hours.get(airport);
    const newest = Math.floor(scoreTime / HOUR);
    for (let hour = newest; words && hour > newest - HOURS_BACK; hour--) {
      if ((words.get(hour >> 4) ?? 0) & (1 << (hour & 15))) return true;
    }
    this.gaps.set(airport, (this.gaps.get(airport) ?? 0) + 1);
    return false;
  }
}
