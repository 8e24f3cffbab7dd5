# Dejemeppe (2016), figure 6.2: the makespan of 70 patients over time, by the share of starts that is relaxed.
# The limit is ours.
problem: proton-therapy
instances:
  - generate: {count: 4, seed: 1, patients: 70}
model: {minimize: makespan}
solvers:
  starts-50: {search: {<<: &lns {name: lns, inner: set-times, neighbourhoods: [starts], failures: 50, max_failures: 2000,
                                 shrink: 0.75, growth: 1.25}, relax: 0.5}}
  starts-75: {search: {<<: *lns, relax: 0.75}}
  starts-90: {search: {<<: *lns, relax: 0.9}}
  default:   {}
limits: {time: 60}
