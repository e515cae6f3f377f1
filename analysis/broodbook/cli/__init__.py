"""The command line: parses arguments, shows progress and prints errors."""

import sys
from collections.abc import Sequence

from broodbook.cli.arguments import parser
from broodbook.errors import BroodbookError, InputError


def main(argv: Sequence[str] | None = None) -> int:
    arguments = parser().parse_args(argv)
    try:
        from broodbook.cli import commands  # after parsing, so that --help answers at once

        getattr(commands, arguments.command)(arguments)
    except BroodbookError as error:
        print(error, file=sys.stderr)
        return 2 if isinstance(error, InputError) else 1
    except BrokenPipeError:
        return 1
    except OSError as error:
        print(
            f"{error.filename or 'A file'}: {error.strerror or error}. Check the disk and its permissions.",
            file=sys.stderr,
        )
        return 1
    except KeyboardInterrupt:
        print("Interrupted. Fits that had finished are kept.", file=sys.stderr)
        return 130
    return 0
