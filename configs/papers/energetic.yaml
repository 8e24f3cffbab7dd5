# Van Cauwelaert (2018), section 3.5.2: is energetic reasoning worth its cost on top of its checker?
name: energetic
problem: rcpsp
mode: replay
instances:
  - {set: rcpsp/bl, labels: [bl]}
  - {set: rcpsp/j90, match: "j90*_1", labels: [j90]}   # the first of each of the 48 classes
solvers:
  checker:   {propagators: [time-table, energetic-check], search: set-times}
  energetic: {propagators: [time-table, energetic-check, energetic]}
baseline: checker
limits: {time: 0.5}
replay: {time: 30}
repeats: 3
track: true
what_if:
  - {propagator: energetic, reduce: 0.5}
  - {propagator: energetic, reduce: 1}
  - {propagator: energetic, complexity: n^2}
  - {propagator: energetic, guard: 0}
  - {propagator: energetic, guard: 0.1}
