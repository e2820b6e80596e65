"""Times `stook test` against XSpec itself, on PA Digital's tests of stylesheets.

    STOOK_TEST_AGGREGATOR_MDX=… STOOK_TEST_XSPEC=… python -m benchmarks.xspec

Both use the same SaxonC. XSpec has every advantage that it can be given: one process, its compiler
compiled once, and no HTML report.
"""

import os
import sys
import tempfile
import time
from contextlib import closing
from functools import partial
from pathlib import Path

from benchmarks.support.resource_usage import measure
from benchmarks.workloads import pa_digital
from stook_rules.xml.parsing import parse
from stook_runtime.process.workers import Workers

_X = "{http://www.jenitennison.com/xslt/xspec}"


def passed_by_xspec(xspec: Path, tests: list[Path]) -> int:
    from saxonche import PySaxonProcessor

    xslt = PySaxonProcessor(license=False).new_xslt30_processor()
    source = xspec / "src" / "compiler" / "compile-xslt-tests.xsl"
    compiler = xslt.compile_stylesheet(stylesheet_file=str(source))
    passed = 0
    with tempfile.TemporaryDirectory() as temporary:
        for test in tests:
            compiled = str(Path(temporary, f"{test.stem}.xsl"))
            compiler.transform_to_file(source_file=str(test), output_file=compiled)
            runner = xslt.compile_stylesheet(stylesheet_file=compiled)
            report = parse(runner.call_template_returning_string(f"{_X}main", encoding="UTF-8"))
            passed += len(report.findall(f".//{_X}test[@successful='true']"))
    return passed


def main() -> None:
    rules = pa_digital.checkout()
    if not (checkout := os.environ.get("STOOK_TEST_XSPEC")):
        sys.exit("Set STOOK_TEST_XSPEC to a checkout of xspec/xspec.")
    xspec = Path(checkout).resolve()
    tests = sorted((rules / "tests" / "xslt").glob("*.xspec"))

    started = time.perf_counter()
    with closing(Workers(1, seconds=3600, megabytes=8192)) as workers:  # They silence XSpec.
        passed = workers.call(partial(passed_by_xspec, xspec), tests)
    baseline = time.perf_counter() - started
    print(f"XSpec, 1 process: {passed:,} passed in {len(tests)} files, {baseline:.1f} s")

    for count in sorted({1, os.cpu_count() or 1}):
        os.environ["STOOK_WORKERS"] = str(count)
        ours = measure("test", *tests)
        print(
            f"stook test, STOOK_WORKERS={count}: {ours.lines[-1]['passed']:,} passed, "
            f"{ours.seconds:.1f} s, {ours.seconds / baseline:.0%} of XSpec's time"
        )
        if ours.lines[-1]["passed"] != passed:
            sys.exit("The two did not pass the same number of expectations.")


if __name__ == "__main__":
    main()
