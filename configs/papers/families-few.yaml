# Van Cauwelaert (2018), section 4.5.1: 195 shops like his uttf, with few enough families for exact tables.
name: families-few
problem: jobshop-setup
mode: replay
instances:
  - generate: {count: 7, seed: 31, jobs: [15, 20, 30, 40, 50], machines: [5, 10, 15], families: 5}
  - generate: {count: 6, seed: 31, jobs: [15, 20, 30, 40, 50], machines: [5, 10, 15], families: 10}
solvers:
  decomp:   {propagators: [binary], search: cos}
  urtt:     {propagators: [binary, urtt]}
  art-ex:   {propagators: [binary, artigues-exact]}
  art-lb:   {propagators: [binary, artigues-bounded]}
  urttf-ex: {propagators: [binary, urttf-exact]}
  urttf-lb: {propagators: [binary, urttf]}
baseline: decomp
limits: {time: 300}
replay: {time: 1800, matching: false}
