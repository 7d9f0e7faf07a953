"""Runs code in a new interpreter."""

import os
import subprocess
import sys


def run_python(code, **variables):
    """On the package that these tests import, wherever that is."""
    environment = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)} | variables
    command = [sys.executable, "-P", "-c", code]
    return subprocess.run(command, capture_output=True, text=True, env=environment)
