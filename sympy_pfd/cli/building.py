"""The command `site`."""

import argparse
import shlex
from pathlib import Path

from ..tables.running.progress import human_size
from .messages import say


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", help="a new or empty folder, or an earlier site")
    parser.epilog = "It downloads Pyodide and some wheels through your npm and pip."


def site(arguments: argparse.Namespace) -> int:
    from ..web.assembling import build_site

    size = build_site(Path(arguments.folder), say)
    say(f"wrote {human_size(size)} to {arguments.folder}; copy it to any web host, or try it with")
    say(f"python -m http.server --bind 127.0.0.1 --directory {shlex.quote(arguments.folder)}")
    return 0
