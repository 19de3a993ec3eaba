"""Prints the lines of code and of comment in each Python file below this folder, by Python's own parser."""
import ast
import json
import pathlib
import tokenize

HOLDERS = (ast.Module, ast.ClassDef, ast.FunctionDef, ast.AsyncFunctionDef)


def counts(path):
    source = path.read_bytes()
    lines = source.split(b"\n")
    documented = [
        node.body[0]
        for node in ast.walk(ast.parse(source))
        if isinstance(node, HOLDERS) and ast.get_docstring(node) is not None
    ]
    docstrings = {(node.lineno, node.col_offset) for node in documented}
    code = {1} if lines[0].startswith(b"#!") else set()
    with path.open("rb") as stream:
        for token in tokenize.tokenize(stream.readline):
            is_comment = token.type in (tokenize.COMMENT, tokenize.ENCODING) or token.start in docstrings
            if token.string.strip() and not is_comment:
                code.update(range(token.start[0], token.end[0] + 1))
    filled = {number for number, line in enumerate(lines, 1) if line.strip()}
    return [len(filled & code), len(filled - code)]


found = {}
for file in pathlib.Path().rglob("*.py"):
    try:
        found[file.as_posix()] = counts(file)
    except (SyntaxError, ValueError):
        pass
print(json.dumps(found))
