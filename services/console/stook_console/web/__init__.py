"""The web pages. Each module in `pages` is one part of the site, with templates of its name."""

from stook_console.web.routing import pages
from stook_console.web.visitors import Site

__all__ = ["Site", "pages"]
