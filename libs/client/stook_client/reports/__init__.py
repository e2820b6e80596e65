"""Joins the replies of several services into the reports that commands and pages show."""
