# Pairwise reasoning against Vilím's rules, on classic job shops. Needs the public instances.
problem: jobshop
instances:
  - {set: jobshop/ft, match: ft06}
  - {set: jobshop/la, match: ["la0[1235]", la16]}
grid:
  propagators:
    binary: [binary]
    vilim: [vilim]
  searches: [cos, set-times, dom-wdeg, lns]
limits: {time: 5}
