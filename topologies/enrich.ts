import { attachWeather } from '../src/operators/attachWeather.js';
import { averageByAirportHour, WEATHER_KEPT_FOR } from '../src/operators/averageByAirportHour.js';
import { inEventTimeOrder } from '../src/operators/inEventTimeOrder.js';
import { enriched, flights, weather } from '../src/records/topics.js';
import { enrichProgress } from '../src/runtime/topics.js';
import { broadcast, topology } from '../src/runtime/topology.js';
import { AirportHours } from '../src/state/airportHours.js';

/** Gives every flight the weather that both its airports had reported by its score time. */
export const enrich = topology({
  name: 'enrich',
  tasks: 'by-partition',
  reads: { flights, weather: broadcast(weather, WEATHER_KEPT_FOR) },
  writes: enriched,
  progress: enrichProgress,
  pins: ['lead'],
  state: ({ folder, token }) => AirportHours.open(folder, token),
  flow: (steps, { state, options }) =>
    steps.pipe(
      averageByAirportHour(state),
      inEventTimeOrder({ flights }, options.lead),
      attachWeather(state, options.lead),
    ),
});
