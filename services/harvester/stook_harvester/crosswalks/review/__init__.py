"""Shows what a crosswalk makes of a sample, and what DPLA would say of the result."""
