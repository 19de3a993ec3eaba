"""Prints the lines of code in each Python file below this folder, by Python's own tokenizer.

As in cloc, a triple-quoted string is not code, though a prefix such as `r` before it is.
"""
import json
import pathlib
import tokenize

TRIPLE = ('"""', "'''")


def code_lines(path):
    lines = path.read_bytes().split(b"\n")
    code = {1} if lines[0].startswith(b"#!") else set()
    in_triple = False
    with path.open("rb") as source:
        for token in tokenize.tokenize(source.readline):
            kind, text = tokenize.tok_name[token.type], token.string.strip()
            is_triple = text.lstrip("bBfFrRtTuU").startswith(TRIPLE)
            # From Python 3.12, a formatted string is several tokens.
            if in_triple:
                in_triple = not (kind.endswith("STRING_END") and is_triple)
            elif kind not in ("COMMENT", "ENCODING") and text and not text.startswith(TRIPLE):
                in_triple = kind.endswith("STRING_START") and is_triple
                code.update(range(token.start[0], (token.start if is_triple else token.end)[0] + 1))
    return sum(1 for number in code if lines[number - 1].strip())


print(json.dumps({path.as_posix(): code_lines(path) for path in pathlib.Path().rglob("*.py")}))
