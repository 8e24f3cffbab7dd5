# Van Cauwelaert (2018), section 4.5.1, on t2-ps: the public files, and generated shops of the other sizes.
name: families
problem: jobshop-setup
mode: replay
instances:
  - set: jobshop-setup/brucker-thiele
  - generate: {count: 4, seed: 1, setups: cyclic, jobs: 10, machines: 5, families: 5}
  - generate: {count: 4, seed: 11, setups: cyclic, jobs: 15, machines: 5, families: 5}
  - generate: {count: 5, seed: 21, setups: cyclic, jobs: 20, machines: 5, families: 10}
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
