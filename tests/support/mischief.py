"""Work that harms the worker process that runs it."""

import os
import time


def obey(orders):
    if "die" in orders:
        os._exit(1)
    if "swell" in orders:
        ballast = b"x" * 300_000_000
        time.sleep(10)
        return [len(ballast)]
    return [order.upper() for order in orders]


def doze(seconds):
    return [time.sleep(each) for each in seconds]
