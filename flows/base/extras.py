"""How to install what an extra holds."""

import sys
from importlib.metadata import requires


def install_command(extra: str) -> str:
    """It names the extra's own packages, since shelfrank is on no package index.

    A name that is not an extra is taken for a package.
    """
    lines = (line.partition(";") for line in requires("shelfrank") or ())
    packages = [package for package, _, marker in lines if f'extra == "{extra}"' in marker]
    python = f'"{sys.executable}"' if " " in sys.executable else sys.executable
    return f"{python} -m pip install " + " ".join(f'"{each}"' for each in packages or [extra])
