# Dejemeppe (2016), section 8.3.2: three nested GCCs on the paper machine's trees.
# The orders imply each type's total. Whether the model also states it decides the outcome, so both are run.
problem: paper-machine
mode: replay
instances:
  - generate: {count: 10, seed: 1, hours: [96, 144, 192, 264], limits: [true, false]}
solvers:
  decomposition: {propagators: [decomposition], search: first-fail}
  tightened:     {propagators: [tightened]}
  dedicated:     {propagators: [forward-checking]}
baseline: decomposition
limits: {time: 300}
replay: {matching: false}
