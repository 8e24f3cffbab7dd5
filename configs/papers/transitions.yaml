# Dejemeppe (2016), section 5.6.2: 960 job shops of Taillard's sizes, with transition times between all operations.
name: transitions
problem: jobshop-setup
mode: replay
instances:   # transitions from `low` to `high` percent of the mean duration
  - generate: {count: 20, seed: 1, jobs: [15, 20, 30, 50], machines: 15, low: 50, high: [100, 150, 200]}
  - generate: {count: 20, seed: 1, jobs: [20, 30, 50, 100], machines: 20, low: 50, high: [100, 150, 200]}
  - generate: {count: 20, seed: 11, jobs: [15, 20, 30, 50], machines: 15, low: 100, high: [150, 200]}
  - generate: {count: 20, seed: 11, jobs: [20, 30, 50, 100], machines: 20, low: 100, high: [150, 200]}
  - generate: {count: 20, seed: 21, jobs: [15, 20, 30, 50], machines: 15, low: 150, high: 200}
  - generate: {count: 20, seed: 21, jobs: [20, 30, 50, 100], machines: 20, low: 150, high: 200}
solvers:
  binary: {propagators: [binary], search: cos}
  vilim:  {propagators: [binary, vilim]}
  urtt:   {propagators: [binary, urtt]}
baseline: binary
limits: {time: 600}
replay: {matching: false}
