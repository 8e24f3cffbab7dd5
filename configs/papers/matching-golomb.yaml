# Van Cauwelaert (2018), Table 3.1, first column: how far a replay's decisions are the search's own.
name: matching-golomb
problem: golomb
mode: replay
instances:
  - generate: {marks: 11}
solvers:
  fwc: {propagators: [forward-checking], search: first-fail}
  gac: {propagators: [gac]}
baseline: fwc
limits: {time: 120}
