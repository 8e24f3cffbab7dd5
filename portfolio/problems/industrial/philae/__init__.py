"""The experiments of a lander, under limits on power and on memory."""
