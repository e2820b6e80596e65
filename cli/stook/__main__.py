"""The entry point. Every worker process imports it again, so it imports nothing until called."""


def main() -> None:
    from stook.app import run_command

    run_command()


if __name__ == "__main__":
    main()
