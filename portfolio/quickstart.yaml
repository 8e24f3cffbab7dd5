# Is energetic reasoning worth its cost, and under which search? Needs no data and no network.
name: quickstart
problem: rcpsp
instances:
  - generate: {count: 16, seed: 1, tasks: 30, resources: 3, resource_strength: 0.2, max_duration: 5, max_demand: 3}
grid:
  propagators:
    tt: [time-table]
    tt+er: [time-table, energetic]
  searches: [cos, first-fail]
limits: {time: 0.4}
