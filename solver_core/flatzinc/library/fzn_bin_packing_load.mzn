predicate portfolio_bin_packing(array[int] of var int: load, int: first, array[int] of var int: bin, array[int] of int: w);

predicate fzn_bin_packing_load(array[int] of var int: load, array[int] of var int: bin, array[int] of int: w) =
  if length(load) = 0 then length(bin) = 0
  else forall(b in bin)(b in index_set(load)) /\ portfolio_bin_packing(load, min(index_set(load)), bin, w)
  endif;
