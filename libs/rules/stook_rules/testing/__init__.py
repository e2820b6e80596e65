"""Runs tests of rules: XSpec files, and cases in TOML. Nothing here prints."""

from stook_rules.testing.results import Totals
from stook_rules.testing.runner import collect_tests, find_tests, run_ad_hoc_tests, run_tests

__all__ = ["Totals", "collect_tests", "find_tests", "run_ad_hoc_tests", "run_tests"]
