"""Long work that a service does in the background, with files in and out.

All of it is in the service's datastore, so any replica can serve it and a restart loses none. Work
that was cut short starts again from its beginning.
"""
