# Godet 2021, section 8.3: the plain model against the three ways of stating the order. He gave each run 30 minutes.
# His list of hard instances is not published. These come from PSPLIB's classes with the scarcest resources.
problem: rcpsp
instances:
  - {set: rcpsp/j30, match: ["j30[59]_[123]", "j3013_[123]", "j302[159]_[123]", "j3037_[123]", "j304[15]_[123]"]}
  - {set: rcpsp/j60, match: ["j60[59]_1", j6013_1, "j602[159]_1", j6037_1, "j604[15]_1"]}
solvers:
  smallest: {search: smallest}
  set-times: {search: set-times}
  decomposition: {search: order, propagators: [alldiffprec.decomposition]}
  bessiere: {search: order, propagators: [alldiffprec.bessiere]}
  godet-bc: {search: order, propagators: [alldiffprec.godet-bc]}
  unsorted: {search: order, model: {symmetry_breaking: false}}
baseline: set-times
limits: {time: 0.3}
