"""The console: users, tokens and web pages. It is a client of the other five services."""
