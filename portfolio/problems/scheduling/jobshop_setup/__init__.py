"""The job shop with setup times that depend on the families of consecutive operations."""
