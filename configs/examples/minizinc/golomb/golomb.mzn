% The shortest ruler on which all the distances between marks differ.
include "globals.mzn";

int: marks;
array[1..marks] of var 0..marks * marks: mark;

constraint mark[1] = 0;
constraint forall(i in 2..marks)(mark[i - 1] < mark[i]);
constraint alldifferent([mark[j] - mark[i] | i, j in 1..marks where i < j]);

solve :: int_search(mark, input_order, indomain_min) minimize mark[marks];
output ["ruler \(mark)\n"];
