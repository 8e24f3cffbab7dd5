# Van Cauwelaert (2018), section 5.4, without Concorde. He proves every instance; the limit is ours.
name: product-matrix
problem: pmtsp
instances:
  - generate: {count: 50, seed: 1, cities: 200}
solvers:
  rcad:       {propagators: [greedy], search: cos}
  assignment: {propagators: [assignment], search: cos}
  both:       {propagators: [greedy, assignment], search: cos}
limits: {time: 600}
