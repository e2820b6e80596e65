"""Plans, starts and carries out runs, and keeps their status."""
