# Van Cauwelaert (2018), section 3.5.3, on generated curricula. Spread 0 fixes each period's number of courses.
name: cardinality
problem: curriculum
mode: replay
instances:
  - generate: {count: 30, seed: 1, max_credits: 50, spread: [0, 1, 3]}
solvers:
  shaw:        {propagators: [shaw], search: first-fail}
  cardinality: {propagators: [shaw, cardinality]}
baseline: shaw
min_baseline: 1
limits: {time: 600}
replay: {matching: false}
track: true
what_if: ["cardinality:reduce=0.9", "cardinality:reduce=1", "cardinality:guard=0"]
