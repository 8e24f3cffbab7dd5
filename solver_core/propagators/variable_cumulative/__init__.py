"""A resource whose demands or capacity are variables."""
