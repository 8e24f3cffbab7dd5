# Dejemeppe (2016), section 5.6.2: Taillard's job shops with transition times between all operations.
name: transitions
problem: jobshop-setup
mode: replay
instances:   # transitions from `low` to `high` percent of the mean duration
  - generate: {count: 2, seed: 1, jobs: [15, 20, 30, 50], machines: 15, low: 50, high: [100, 150, 200]}
  - generate: {count: 2, seed: 11, jobs: [15, 20, 30, 50], machines: 15, low: 100, high: [150, 200]}
  - generate: {count: 2, seed: 21, jobs: [15, 20, 30, 50], machines: 15, low: 150, high: 200}
solvers:
  binary: {propagators: [binary], search: cos}
  vilim:  {propagators: [binary, vilim]}
  urtt:   {propagators: [binary, urtt]}
baseline: binary
limits: {time: 0.3}
replay: {time: 10, matching: false}
