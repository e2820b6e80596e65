"""Defines what each step of a run does to records, for the services and the workbench alike."""
