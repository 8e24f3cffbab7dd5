# Godet 2021, section 7.5: three searches on the plain model against the Order model.
problem: pmspaur
instances:
  - set: pmspaur/godet
solvers:
  dom-wdeg: {search: dom-wdeg}
  smallest: {search: smallest}
  set-times: {search: set-times}
  order: {search: static, model: {order: true, cut: false}}
  order-a: {search: static, model: {order: true}}   # with the MaxLoad cut, where it is sound
  order-am: {search: order}                         # and with MaxLoad choosing the values
baseline: smallest
limits: {time: 1800}
