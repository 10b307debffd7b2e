// `sideband serve`: a program resets and steps a scenario, and chooses for its agent.
import { Run, SidebandError, checks, type RunOptions, type Scenario, type Space } from '../../dsl/index.js';
import { Probe } from '../../dsl/probe.js';
import { PROTOCOL, type Request, type Requests } from './lines.js';

type Control = NonNullable<Probe['agent']>;

const FIELDS: Record<string, string[]> = { reset: ['seed', 'params'], step: ['action'], close: [] };

const spacesOf = ({ actions, observations }: Control): Record<string, Space> => ({ actions, observations });

export class Session {
  /** A reset or the end, which came in mid-episode. */
  private pending: Request | undefined = undefined;
  private spaces = '';

  constructor(
    private readonly scenario: Scenario,
    private readonly options: RunOptions,
    private readonly requests: Requests,
    private readonly tell: (message: object) => void,
  ) {}

  serve(): void {
    const first = new Run(this.scenario, this.options);
    const spaces = spacesOf(controlOf(first));
    this.spaces = JSON.stringify(spaces);
    this.tell({ protocol: PROTOCOL, ...spaces, params: first.result().params });
    let { seed = 1 } = this.options;
    for (let request = this.next(); request.do !== 'close'; request = this.next()) {
      if (request.do === 'step') throw this.requests.fault('No episode is under way. Reset first.');
      seed = (request.seed as number | null | undefined) ?? seed;
      this.play(this.begin(seed, request.params));
      seed++;
    }
  }

  private next(): Request {
    const request = this.pending ?? this.requests.next() ?? { do: 'close' };
    this.pending = undefined;
    return this.asRequested(() => {
      const verb = checks.oneOf('"do"', request.do, Object.keys(FIELDS));
      checks.knownKeys(verb, request, ['do', ...FIELDS[verb]]);
      return request;
    });
  }

  private begin(seed: number, params: unknown): Run {
    return this.asRequested(() => {
      if (params && (typeof params !== 'object' || Array.isArray(params)))
        checks.refuse('"params"', params, 'an object, such as {"load":0.5}');
      const { options } = this;
      const run = new Run(this.scenario, {
        ...options,
        seed,
        params: { ...options.params, ...(params as object) },
      });
      if (JSON.stringify(spacesOf(controlOf(run))) === this.spaces) return run;
      throw new SidebandError(
        "That changes the agent's actions or observations. Set such parameters with --set.",
      );
    });
  }

  private play(run: Run): void {
    const agent = controlOf(run);
    let hasBegun = false;
    const report = (end?: object): void => {
      const observation = agent.observe();
      const time = run.now;
      const outcome = hasBegun && { reward: agent.takeReward(), terminated: false, truncated: false };
      // What was earned before the first action is nobody's doing.
      if (!hasBegun) agent.takeReward();
      this.tell({ observation, ...outcome, time, ...end });
      hasBegun = true;
    };
    let fault: Error | undefined;
    agent.chooseBy(() => {
      // The rest of an abandoned episode's last tick is left to chance.
      if (this.pending || fault) return undefined;
      report();
      try {
        const request = this.next();
        if (request.do === 'step') return this.asRequested(() => agent.checkAction(request.action));
        this.pending = request;
      } catch (error) {
        // Not thrown through the process, whose fault it is not.
        fault = error as Error;
      }
      run.net.stop();
      return undefined;
    });
    run.advance();
    if (fault) throw fault;
    if (this.pending) return;
    if (!hasBegun)
      throw new SidebandError('The run ended before the agent was asked. Call agent.act() in a process.');
    const { duration, metrics } = run.result();
    report({ terminated: duration < run.duration, truncated: duration >= run.duration, metrics });
  }

  private asRequested<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw this.requests.blame(error);
    }
  }
}

function controlOf(run: Run): Control {
  const { agent } = new Probe(run.net);
  if (agent) return agent;
  throw new SidebandError(
    'The scenario has no agent for a program to steer. Make one in setup: net.agent({ actions, observations, observe }).',
  );
}
