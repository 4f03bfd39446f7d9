"""Text for a stream that is not Unicode, such as a pipe on Windows."""

import unicodedata
from typing import TextIO

# The program at the other end often assumes another code page, so even signs that this one has
# are spelled out.
SPELLED = str.maketrans(
    {"≤": "<=", "≥": ">=", "±": "+/-", "×": "x", "∞": "infinity", "…": "...", "½": "1/2"}
    | {"°": "deg ", "²": "^2", "·": "*", "∝": "~", "β": "beta", "θ": "theta", "χ": "chi"}
    | dict.fromkeys("–—−", "-")
    | dict.fromkeys("“”", '"')
    | {"’": "'"}
)


def write(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = "".join(_nearest(each, encoding) for each in text.translate(SPELLED))
    print(text.encode(encoding, "backslashreplace").decode(encoding), file=stream, flush=True)


def _nearest(character: str, encoding: str) -> str:
    """Without its accent, if it has to be. One with no likeness is left to be escaped."""
    if character.isascii() or character.encode(encoding, "ignore"):
        return character
    return unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode() or character
