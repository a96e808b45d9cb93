// Turns the modules' running totals into a rate and a mean latency.

const WINDOW_MS = 10_000;

export class Workload {
  #readings = [];

  /** Takes a reading, and gives each module's figures over the last ten seconds. */
  update(modules) {
    const now = performance.now();
    this.#readings = [...this.#readings.filter(reading => now - reading.at <= WINDOW_MS), {at: now, modules}];
    const oldest = this.#readings[0];
    return new Map(modules.map(module => {
      const before = oldest.modules.find(it => it.name === module.name && it.answers <= module.answers) ?? module;
      const answers = module.answers - before.answers;
      // An idle module shows the mean of all its answers.
      const seconds = answers ? (module.answerSeconds - before.answerSeconds) / answers : module.answerSeconds / module.answers;
      const rate = answers ? answers * 1000 / (now - oldest.at) : 0;
      return [module.name, {
        rate: rate.toFixed(rate > 0 && rate < 10 ? 1 : 0),
        latency: module.answers ? `${(seconds * 1000).toFixed(1)} ms` : 'not asked',
      }];
    }));
  }
}
