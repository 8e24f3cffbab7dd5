# Godet (2021), section 5.2: one of his instances of 50 variables for each arc probability and every other
# density, and generated ones of 100.
name: alldiffprec
problem: alldiffprec
instances:
  - set: alldiffprec/godet
    match: ["Prec_50_*0_1", "Prec_50_*0_26", "Prec_50_*0_51", "Prec_50_*0_76"]
  - generate: {count: 3, seed: 1, size: 100, density: [0.3, 0.5, 0.7, 0.9], precedence: [0.2, 0.6]}
solvers:
  decomposition: {propagators: [decomposition], search: static}
  bessiere:      {propagators: [bessiere], search: static}
  greedy-bc:     {propagators: [greedy-bc], search: static}
  greedy-rc:     {propagators: [greedy-rc], search: static}
  godet-bc:      {propagators: [godet-bc], search: static}
  godet-rc:      {propagators: [godet-rc], search: static}
limits: {time: 0.5}
