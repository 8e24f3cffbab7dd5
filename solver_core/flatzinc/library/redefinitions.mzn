% MiniZinc finds each file of this folder by its name. What no file overrides, the standard library decomposes.
include "nosets.mzn";

% The reader takes the half-reified builtins, but they are not declared here. Their Booleans would be left free,
% and each solution would be counted many times.
