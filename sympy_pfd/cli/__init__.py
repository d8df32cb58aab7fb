"""The command `sympy-pfd`."""

import gc
import os
import sys
from collections.abc import Sequence

from ..errors import PartialFractionError
from .arguments import make_parser, shield_expression
from .messages import say


def main(argv: Sequence[str] | None = None) -> int:
    if argv is None:
        argv = sys.argv[1:]
        gc.freeze()  # the process is ours, and exits sooner if the modules are not collected
    parser = make_parser()
    if not argv:
        parser.print_help()
        return 0
    arguments = parser.parse_args(shield_expression(argv))
    try:
        return int(arguments.run(arguments))
    except PartialFractionError as error:
        say(f"error: {error}")
        return 2
    except KeyboardInterrupt:
        say("interrupted" + "; the same command resumes" * hasattr(arguments, "timeout"))
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (OSError, MemoryError) as error:
        say(f"error: {error or 'out of memory'}")
        return 2
