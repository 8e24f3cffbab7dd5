# Do the energy rules still pay once the solver learns?
problem: rcpsp
instances:
  - {set: rcpsp/bl}
  - {set: rcpsp/j30, match: ["j309_*", "j3025_*"]}
grid:
  propagators:
    tt: [time-table]
    ttef: [time-table, ttef]
    energetic: [time-table, energetic]
  searches: [cos]
  learning: [false, true]
limits: {time: 5}
