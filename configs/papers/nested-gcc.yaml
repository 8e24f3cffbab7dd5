# Dejemeppe (2016), section 4.4. The thesis does not say how large its bounds are; here `slack` does.
name: nested-gcc
problem: nested-gcc
mode: replay
instances:
  - generate: {count: 2, seed: 1, variables: [20, 50, 100], values: [3, 10, 20], bounds: [50, 200], slack: [0, 2]}
solvers:
  decomposition: {propagators: [decomposition], search: static}
  tightened:     {propagators: [tightened]}
  dedicated:     {propagators: [forward-checking]}
baseline: decomposition
limits: {backtracks: 20000}
replay: {time: 30, matching: false}
