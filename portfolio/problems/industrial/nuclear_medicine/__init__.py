"""Injections of a decaying tracer, each followed by a scan."""
