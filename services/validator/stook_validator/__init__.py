"""The validator: checks and filters records before and after the transform."""
