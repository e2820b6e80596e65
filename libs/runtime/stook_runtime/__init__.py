"""What every service stands on: settings, bus, database, workers and the HTTP shell."""
