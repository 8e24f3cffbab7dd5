# Van Cauwelaert (2018), Table 3.1, third column.
name: matching-tsp
problem: tsp
mode: replay
instances:
  - {set: tsp/tsp, match: gr21}
solvers:
  elements: {propagators: [elements], search: first-fail}
  exact:    {propagators: [elements, exact]}
baseline: elements
limits: {time: 60}
