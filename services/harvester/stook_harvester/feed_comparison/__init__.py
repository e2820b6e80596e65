"""Compares two OAI-PMH feeds, as a hub does before it switches from one to the other."""
