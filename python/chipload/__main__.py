"""The `chipload` command."""

import os
import shutil
import signal
import sys
import sysconfig

from . import _native


def main() -> int:
    # Python's own handler would wait until the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # A cluster job runs this program again, so it needs the script and not the interpreter.
    script = sys.argv[0] if not sys.argv[0].endswith(".py") else shutil.which("chipload", path=sysconfig.get_path("scripts"))
    return _native.main(["chipload", *sys.argv[1:]], os.path.abspath(script) if script else "chipload")


if __name__ == "__main__":
    sys.exit(main())
