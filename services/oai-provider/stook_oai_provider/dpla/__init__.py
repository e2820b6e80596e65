"""What DPLA will make of a feed's records, and how its copies of them compare."""
