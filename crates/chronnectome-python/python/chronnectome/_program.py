"""The command `chronnectome`, which is the same program as the one that cargo installs."""

import signal
import sys

from . import _native


def main() -> int:
    # Python's own handler would wait for the program to return. A run that is killed resumes.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.program(sys.argv)
