# Dejemeppe (2016), section 6.2.3: his four relaxations, at the ends of his ranges, without staff smoothing.
# The limit is ours: his gains are small after 20 s.
problem: proton-therapy
instances:
  - generate: {count: 75, seed: 1, patients: [20, 40, 60, 80]}
model: {minimize: [makespan, comfort]}
solvers:
  starts-50:      {search: {<<: &lns {name: lns, inner: set-times, failures: 50, max_failures: 2000, shrink: 0.75, growth: 1.25},
                            neighbourhoods: [starts], relax: 0.5}}
  starts-90:      {search: {<<: *lns, neighbourhoods: [starts], relax: 0.9}}
  precedences-10: {search: {<<: *lns, neighbourhoods: [precedences], relax: 0.1}}
  precedences-35: {search: {<<: *lns, neighbourhoods: [precedences], relax: 0.35}}
  resources-10:   {search: {<<: *lns, neighbourhoods: [resource-precedences], relax: 0.1}}
  resources-35:   {search: {<<: *lns, neighbourhoods: [resource-precedences], relax: 0.35}}
  combined:       {search: {<<: *lns, neighbourhoods: [combined], relax: 0.5}}
  default:        {}
limits: {time: 60}
