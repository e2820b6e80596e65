"""Times one part of a benchmark, or the method that it is compared with."""
