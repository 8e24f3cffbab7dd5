# Van Cauwelaert (2018), section 5.3.5: resource-cost alldifferent on 480 slots.
problem: steel-casting
mode: replay
instances:
  - generate: {count: 227, seed: 1, slots: 480}
solvers:
  elements:      {propagators: [elements], search: ternary}
  resource-cost: {propagators: [elements, resource-cost]}
baseline: elements
limits: {time: 300}
replay: {matching: false}
