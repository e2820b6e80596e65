"""The transformer: maps records with stylesheets, and gives them their published ids."""
