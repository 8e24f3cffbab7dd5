"""The flexible job shop: each operation runs on one of several machines."""
