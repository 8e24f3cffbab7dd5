# Van Cauwelaert (2018), section 4.5.1: 120 shops like his uttf, with too many families for exact tables.
name: families-many
problem: jobshop-setup
mode: replay
instances:
  - generate: {count: 5, seed: 1, jobs: [20, 30, 40, 50], machines: [5, 10, 15], families: [20, 30]}
solvers:
  decomp:   {propagators: [binary], search: cos}
  urtt:     {propagators: [binary, urtt]}
  art-lb:   {propagators: [binary, artigues-bounded]}
  urttf-lb: {propagators: [binary, urttf]}
baseline: decomp
limits: {time: 300}
replay: {time: 1800, matching: false}
