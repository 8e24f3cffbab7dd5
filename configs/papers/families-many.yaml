# Van Cauwelaert (2018), section 4.5.1, with too many families for exact tables.
name: families-many
problem: jobshop-setup
mode: replay
instances:
  - generate: {seed: 1, jobs: [20, 30, 50], machines: [5, 15], families: [20, 30]}
solvers:
  decomp:   {propagators: [binary], search: cos}
  urtt:     {propagators: [binary, urtt]}
  art-lb:   {propagators: [binary, artigues-bounded]}
  urttf-lb: {propagators: [binary, urttf]}
baseline: decomp
limits: {time: 0.25}
replay: {time: 10, matching: false}
