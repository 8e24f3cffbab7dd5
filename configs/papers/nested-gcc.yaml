# Dejemeppe (2016), section 4.4. The thesis does not say how large its bounds are; ours lie around a hidden solution.
name: nested-gcc
problem: nested-gcc
mode: replay
instances:
  - generate:
      count: 25
      seed: 1
      variables: [20, 50, 100, 200, 400]
      values: [3, 5, 10, 15, 20, 40]
      bounds: [20, 50, 100, 150, 200, 400, 800]
solvers:
  decomposition: {propagators: [decomposition], search: static}
  tightened:     {propagators: [tightened]}
  dedicated:     {propagators: [forward-checking]}
baseline: decomposition
min_baseline: 1
limits: {time: 120}
replay: {matching: false}
