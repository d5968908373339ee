"""Answers support/python.mjs: each line of input names a function in this folder and gives its arguments."""

import contextlib
import importlib
import sys

import wire

for line in sys.stdin:
    request = wire.loads(line)
    module, function = request["name"].split(".")
    # Standard output carries the replies, so whatever a peer prints goes to standard error.
    with contextlib.redirect_stdout(sys.stderr):
        reply = getattr(importlib.import_module(module), function)(**request["keywords"])
    print(wire.dumps(reply), flush=True)
