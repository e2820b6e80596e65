"""Serves the web pages. Each module in `pages` is one part of the site."""

from stook_console.web.auth import Site
from stook_console.web.routing import pages

__all__ = ["Site", "pages"]
