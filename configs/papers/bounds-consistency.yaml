# Van Cauwelaert (2018), section 3.5.5: how much pruning do the polynomial cumulative rules leave?
# His baseline has time-table-disjunctive, which is not monotone and so cannot record; disjunctive stands in.
name: bounds-consistency
problem: rcpsp
mode: replay
instances:
  - set: rcpsp/bl
solvers:
  polynomial: {propagators: [time-table, energetic, not-first-not-last, disjunctive], search: set-times}
  checker:    {propagators: [time-table, energetic, not-first-not-last, disjunctive, bounds-check]}
  propagator: {propagators: [time-table, energetic, not-first-not-last, disjunctive, bounds-consistency]}
baseline: polynomial
limits: {backtracks: 2000}
replay: {time: 2, matching: false}
