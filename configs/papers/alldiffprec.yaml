# Godet (2021), section 5.2, on instances drawn as his generator draws them.
name: alldiffprec
problem: alldiffprec
instances:
  - generate:
      count: 25
      seed: 1
      size: [50, 100, 150, 200]
      density: [0.1, 0.15, 0.2, 0.25, 0.3, 0.35, 0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95, 1]
      precedence: [0.2, 0.4, 0.6, 0.8]
solvers:
  decomposition: {propagators: [decomposition], search: static}
  bessiere:      {propagators: [bessiere], search: static}
  greedy-bc:     {propagators: [greedy-bc], search: static}
  greedy-rc:     {propagators: [greedy-rc], search: static}
  godet-bc:      {propagators: [godet-bc], search: static}
  godet-rc:      {propagators: [godet-rc], search: static}
limits: {time: 900}
