"""Takes a sample of a source's records, from its stored harvest or from the source itself."""
