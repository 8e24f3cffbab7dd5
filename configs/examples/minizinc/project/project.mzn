% The shortest schedule for tasks that share a crew, and of which some follow others.
include "globals.mzn";

int: crew;
array[int] of int: duration;
array[int] of int: need;
array[int, 1..2] of int: before;
set of int: TASK = index_set(duration);

array[TASK] of var 0..sum(duration): start;
var int: makespan = max(t in TASK)(start[t] + duration[t]);

constraint cumulative(start, duration, need, crew);
constraint forall(k in index_set_1of2(before))(start[before[k, 1]] + duration[before[k, 1]] <= start[before[k, 2]]);

solve :: int_search(start, smallest, indomain_min) minimize makespan;
output ["start \(start), end at \(makespan)\n"];
