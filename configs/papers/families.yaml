# Van Cauwelaert (2018), section 4.5.1, with few enough families for exact tables.
name: families
problem: jobshop-setup
mode: replay
instances:
  - {set: jobshop-setup/brucker-thiele, labels: [t2ps]}
  - {generate: {count: 4, seed: 1, setups: cyclic, jobs: 10, machines: 5, families: 5}, labels: [t2ps]}
  - {generate: {count: 4, seed: 11, setups: cyclic, jobs: 15, machines: 5, families: 5}, labels: [t2ps]}
  - {generate: {count: 5, seed: 21, setups: cyclic, jobs: 20, machines: 5, families: 10}, labels: [t2ps]}
  - {generate: {seed: 31, jobs: [15, 30, 50], machines: [5, 15], families: [5, 10]}, labels: [uttf]}
solvers:
  decomp:   {propagators: [binary], search: cos}
  urtt:     {propagators: [binary, urtt]}
  art-ex:   {propagators: [binary, artigues-exact]}
  art-lb:   {propagators: [binary, artigues-bounded]}
  urttf-ex: {propagators: [binary, urttf-exact]}
  urttf-lb: {propagators: [binary, urttf]}
baseline: decomp
limits: {time: 0.25}
replay: {time: 10, matching: false}
