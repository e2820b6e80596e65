"""Makes the hubs and records that the benchmarks run on."""
