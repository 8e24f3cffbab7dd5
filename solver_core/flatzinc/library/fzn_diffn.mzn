include "fzn_cumulative.mzn";

% What the rectangles need along one axis cannot exceed the room across it.
predicate portfolio_projection(
  array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy
) = fzn_cumulative(x, dx, dy, max(i in index_set(y))(ub(y[i]) + ub(dy[i])) - lb_array(y));

predicate fzn_diffn(array[int] of var int: x, array[int] of var int: y, array[int] of var int: dx, array[int] of var int: dy) =
  forall(i, j in index_set(x) where i < j)(
    x[i] + dx[i] <= x[j] \/ x[j] + dx[j] <= x[i] \/ y[i] + dy[i] <= y[j] \/ y[j] + dy[j] <= y[i]
  ) /\
  if length(x) > 2 /\ forall(v in array1d(x) ++ array1d(y) ++ array1d(dx) ++ array1d(dy))(has_bounds(v))
  then
    if lb_array(dx) >= 0 /\ lb_array(dy) >= 0
    then portfolio_projection(x, y, dx, dy) /\ portfolio_projection(y, x, dy, dx)
    else true endif
  else true endif;
