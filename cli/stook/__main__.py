"""Starts the `stook` command. Every worker process imports this again, so it imports little."""

import gc
import sys

# Records make many objects and few cycles. By default the collector takes a tenth of the time.
gc.set_threshold(50_000, 10, 10)
# Threads that each work through a batch gain nothing by taking turns every 5 ms.
sys.setswitchinterval(0.02)


def main() -> None:
    from stook.app import run_command

    try:
        run_command()
    finally:
        gc.freeze()  # Otherwise Python searches every module's objects for cycles as it exits.


if __name__ == "__main__":
    main()
