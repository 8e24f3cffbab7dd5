# Dejemeppe (2016), section 4.4. The thesis does not say how large its bounds are; here `slack` does.
name: nested-gcc
problem: nested-gcc
mode: replay
instances:
  - generate: {seed: 1, variables: [20, 50, 100, 200, 400], values: [3, 10, 40], bounds: [20, 200, 800], slack: [0, 2]}
solvers:
  decomposition: {propagators: [decomposition], search: static}
  tightened:     {propagators: [tightened]}
  dedicated:     {propagators: [forward-checking]}
baseline: decomposition
limits: {backtracks: 10000}
replay: {time: 30, matching: false}
