# Three small MiniZinc models, on our solver and on Gecode. It needs the program minizinc.
problem: minizinc
instances:
  - {mzn: minizinc/golomb/golomb.mzn, data: "minizinc/golomb/*.dzn"}
  - minizinc/knapsack   # in a folder, each model goes with each data file
  - minizinc/project
solvers:
  auto: {}
  plain: {search: annotation}
  learns: {search: annotation, learning: true}
  gecode: {engine: minizinc, solver: gecode}
limits: {time: 5}
