"""What each step of a run does to records: the same in a service and at the workbench."""
