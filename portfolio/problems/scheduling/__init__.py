"""Shops and projects, from the classical benchmarks."""
