# Van Cauwelaert (2018), section 3.5.5: how much pruning do the polynomial cumulative rules leave?
# time-table-disjunctive is not monotone, so a replay may leave the recorded tree; its row then says so.
name: bounds-consistency
problem: rcpsp
mode: replay
instances:
  - set: rcpsp/bl
solvers:
  polynomial: {propagators: [time-table, energetic, not-first-not-last, time-table-disjunctive], search: set-times}
  checker:    {propagators: [time-table, energetic, not-first-not-last, time-table-disjunctive, bounds-check]}
  propagator: {propagators: [time-table, energetic, not-first-not-last, time-table-disjunctive, bounds-consistency]}
baseline: polynomial
limits: {time: 600}
replay: {matching: false}
