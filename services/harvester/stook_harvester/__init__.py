"""The harvester: reads the hub's files, starts runs, harvests, and keeps each run's status."""
