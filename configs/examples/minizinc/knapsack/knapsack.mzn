% The most valuable items that fit, where some pairs cannot travel together.
int: capacity;
array[int] of int: weight;
array[int] of int: value;
array[int, 1..2] of int: clash;
set of int: ITEM = index_set(weight);

array[ITEM] of var bool: take;

constraint sum(i in ITEM)(weight[i] * take[i]) <= capacity;
constraint forall(k in index_set_1of2(clash))(not (take[clash[k, 1]] /\ take[clash[k, 2]]));

solve :: bool_search(take, input_order, indomain_max) maximize sum(i in ITEM)(value[i] * take[i]);
output ["take \([i | i in ITEM where fix(take[i])])\n"];
