# Tests the hub's rules on GitHub at every push and pull request.
name: Test the rules

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: "3.12"
      - name: Install Stook
        # Set this variable, in the repository's settings, to the Stook that your hub runs, in any
        # form that pip takes: git+https://HOST/OWNER/stook@VERSION, or the address of a wheel.
        env:
          STOOK_PACKAGE: ${{ vars.STOOK_PACKAGE }}
        run: pip install "${STOOK_PACKAGE:?Set the repository variable STOOK_PACKAGE.}"
      - run: stook test --junit results.xml --html results.html
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: test-results
          path: results.*
