"""What the benchmarks share. It needs only the standard library."""
