"""Several solvers on one instance, sharing what they find."""
