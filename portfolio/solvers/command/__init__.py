"""Any program as a solver. docs/engines.md gives what it is told and what it prints."""
