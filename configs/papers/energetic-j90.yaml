# Van Cauwelaert (2018), section 3.5.2: the same question as energetic.yaml, on larger projects.
name: energetic-j90
problem: rcpsp
mode: replay
instances:
  - set: rcpsp/j90
solvers:
  checker:   {propagators: [time-table, energetic-check], search: set-times}
  energetic: {propagators: [time-table, energetic-check, energetic]}
baseline: checker
min_baseline: 1
limits: {time: 600}
replay: {matching: false}
track: true
what_if:
  - {propagator: energetic, reduce: 0.5}
  - {propagator: energetic, reduce: 1, name: "energetic[free]"}
  - {propagator: energetic, complexity: n^2}
  - {propagator: energetic, guard: 0}
  - {propagator: energetic, guard: 0.1}
