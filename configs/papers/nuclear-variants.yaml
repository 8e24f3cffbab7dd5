# Dejemeppe (2016), section 7.4: the variants V1 to V4, under first-fail and LNS on 10% of the starts.
problem: nuclear-medicine
instances:
  - generate: {count: 10, seed: 1, patients: [10, 20, 30, 40, 50]}
grid:
  models: {v1: {variant: v1}, v2: {variant: v2}, v3: {variant: v3}, v4: {variant: v4}}
  searches:
    lns: {name: lns, inner: first-fail, neighbourhoods: [starts], relax: 0.1}
limits: {time: 180}
