"""Any program as a solver. The manual gives what it is told and what it prints."""
