"""An entry of a list or matrix, chosen by variables."""
