# Van Cauwelaert (2018), section 5.3.4: his four models of the bill, on 96 slots.
problem: steel-casting
mode: replay
instances:
  - generate: {count: 158, seed: 1, slots: 96}
solvers:
  elements:      {propagators: [elements], search: ternary}
  resource-cost: {propagators: [elements, resource-cost]}
  assignment:    {propagators: [elements, assignment]}
  all:           {propagators: [elements, resource-cost, assignment]}
baseline: elements
limits: {time: 30, backtracks: 500000}
replay: {matching: false}
