# Van Cauwelaert (2018), Table 3.1, second column. The thesis does not name its shop of 36 activities.
name: matching-jobshop
problem: jobshop
mode: replay
instances:
  - {set: jobshop/ft, match: ft06}
solvers:
  binary: {propagators: [binary], search: cos}
  vilim:  {propagators: [binary, vilim]}
baseline: binary
limits: {time: 60}
