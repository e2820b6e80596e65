"""Events that a service gave up on, kept to be sent again once the cause is mended."""
