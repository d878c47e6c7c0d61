"""The one place where text is made safe for Streamlit, most of whose labels and messages are Markdown."""

import re

_MARKUP = re.compile(
    # Streamlit rewrites these after it has undone the escapes: links, emoji and icon codes, and arrows.
    r"(?P<rewritten>:(?=//|[\w+/-]+:)|(?<=www)\.|@|(?<!\S)(?:<(?=-|=)|-(?=>|-)|[>~](?==)))"
    # Only what could be markup is escaped, because a screen reader is given a label's backslashes too.
    r"|[\\`*\[\]<>#$~|&]|:(?=\S)|(?<![^\W_])_|_(?![^\W_])|^[-+=]|(?<=\d)[.)](?= |$)",
    re.IGNORECASE,
)


def escape_markdown(text: str) -> str:
    """Markdown that shows exactly this text, on one line."""
    # A character in a span of its own cannot take part in a rewritten pattern.
    return _MARKUP.sub(
        lambda m: f":color[\\{m[0]}]{{}}" if m["rewritten"] else f"\\{m[0]}", " ".join(text.split())
    )
