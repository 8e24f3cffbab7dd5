# Godet 2021, section 9.3: the plain model against the Order model.
problem: uetuct
instances:
  - set: uetuct/stg
solvers:
  smallest: {search: smallest}   # the baseline that the thesis describes
  static: {search: static}       # the one in its published code
  order: {search: order}
baseline: smallest
limits: {time: 300}
