# Van Cauwelaert (2018), section 3.5.1, on generated squares with the sizes of its bqwh sets.
name: alldifferent
problem: quasigroup
mode: replay
model: {givens: false}   # in those sets, only the holes are variables
instances:
  - generate: {count: 100, seed: 1, order: 15, holes: 106}
  - generate: {count: 100, seed: 1, order: 18, holes: 141}
solvers:
  fwc:          {propagators: [forward-checking], search: first-fail}
  fwc+bc:       {propagators: [forward-checking, bounds]}
  fwc+cb:       {propagators: [counting]}
  fwc+cb+bc:    {propagators: [counting, bounds]}
  fwc+ac:       {propagators: [gac]}
  fwc+cb+bc+ac: {propagators: [counting, bounds, gac]}
baseline: fwc
min_baseline: 1
limits: {time: 600}
replay: {matching: false}
