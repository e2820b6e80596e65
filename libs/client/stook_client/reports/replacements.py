"""Says what a correction did, in the same words for the console and the command."""

from stook_client.models.harvester.replacements import DROP, Replaced


def describe_replacement(done: Replaced) -> str:
    values = " and ".join(f'"{_short(each)}"' for each in [done.value, *done.also[:3]])
    fate = "left out" if done.replacement == DROP else f'replaced by "{_short(done.replacement)}"'
    start = f"Saved in {done.table}." if done.changed else "The rules say so already."
    return f"{start} From the next replay or run of {done.source}, {values} will be {fate}."


def _short(text: str) -> str:
    return text[:50] + "…" * bool(text[50:])
