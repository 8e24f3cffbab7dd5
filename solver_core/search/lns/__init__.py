"""Large neighbourhood search on partial-order schedules."""
