import type { Airports } from '../airports/table.js';
import { sortFlights, type SortedFlights, type SortFlightsTask } from './sortFlights.js';
import { sortWeather, type SortedWeather, type SortWeatherTask } from './sortWeather.js';
import { steps, type Step, type StepsTask } from './steps.js';
import { survey, type Survey, type SurveyTask } from './survey.js';

/** The heavy work of a replay. Arguments and results are plain data, so that it can run on any thread. */
export class Tasks {
  private airports!: Airports;
  private steps: Generator<Step> | undefined;

  constructor(
    private readonly onRead: (bytes: number) => void,
    private readonly signal?: AbortSignal,
  ) {}

  /** Comes before any sorting. The table is too large to send with each file. */
  useAirports(airports: Airports): void {
    this.airports = airports;
  }

  sortFlights(task: SortFlightsTask): Promise<SortedFlights | undefined> {
    return sortFlights(task, this.airports, this.onRead, this.signal);
  }

  sortWeather(task: SortWeatherTask): Promise<SortedWeather> {
    return sortWeather(task, this.airports, this.onRead, this.signal);
  }

  survey(task: SurveyTask): Survey {
    return survey(task);
  }

  startSteps(task: StepsTask): void {
    this.steps = steps(task);
  }

  /** Up to `count` more steps. None at the end. */
  nextSteps(count: number): Step[] {
    const taken: Step[] = [];
    while (taken.length < count) {
      const next = this.steps?.next();
      if (!next || next.done) break;
      taken.push(next.value);
    }
    return taken;
  }
}

export type TaskName = keyof Tasks;
export type TaskInput<Name extends TaskName> = Parameters<Tasks[Name]>[0];
export type TaskResult<Name extends TaskName> = Awaited<ReturnType<Tasks[Name]>>;

export async function perform<Name extends TaskName>(
  tasks: Tasks,
  name: Name,
  input: TaskInput<Name>,
): Promise<TaskResult<Name>> {
  return (await tasks[name](input as never)) as TaskResult<Name>;
}
