# Van Cauwelaert (2018), section 3.5.2: is energetic reasoning worth its cost on top of its checker?
name: energetic
problem: rcpsp
mode: replay
instances:
  - set: rcpsp/bl
solvers:
  checker:   {propagators: [time-table, energetic-check], search: set-times}
  energetic: {propagators: [time-table, energetic-check, energetic]}
baseline: checker
min_baseline: 0.1   # his second is about 35,000 nodes; we finish every tree sooner than that
limits: {time: 600}
replay: {matching: false}
track: true
what_if:
  - {propagator: energetic, reduce: 0.5}
  - {propagator: energetic, reduce: 1, name: "energetic[free]"}
  - {propagator: energetic, complexity: n^2}
  - {propagator: energetic, guard: 0}
  - {propagator: energetic, guard: 0.1}
