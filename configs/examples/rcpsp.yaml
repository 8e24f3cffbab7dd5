# Two searches on all of BL and j30, at one second a run. Needs the public instances.
problem: rcpsp
instances:
  - set: rcpsp/bl
  - set: rcpsp/j30
solvers:
  cos: {propagators: [time-table], search: cos}
  set-times: {propagators: [time-table], search: set-times}
limits: {time: 1}
