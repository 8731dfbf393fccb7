"""The wheel for Windows under Wine, against the wheel for Linux. `.ci/wheels` builds both."""

import shlex
import subprocess
import sys
import tempfile
from pathlib import Path

from measure import race, right_to, table

CI = Path(__file__).resolve().parents[2] / ".ci"


def _beside_wine(script):
    return shlex.join(["bash", "-c", f". {shlex.quote(str(CI / 'machines.sh'))}; {script}"])


def wine(options):
    """The wheel for Windows under Wine, over the wheel for Linux."""
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run([CI / "wheels", folder, "windows", "x86_64"], check=True)
        subprocess.run([sys.executable, "-m", "venv", folder], check=True)
        (wheel,) = Path(folder).glob("*manylinux*.whl")
        subprocess.run([f"{folder}/bin/pip", "install", "--quiet", wheel], check=True)
        subprocess.run(_beside_wine("set_up_wine"), shell=True, check=True)

        def row(size):
            commands = {
                "Linux": f"{folder}/bin/comppi {size} -q",
                "Wine": _beside_wine(f'on_windows "$windows/Scripts/comppi.exe" {size} -q'),
            }
            times = race(commands, options.rounds, right_to(size))
            linux, windows = (each.wall for each in times.values())
            return size, f"{linux:.2f}", f"{windows:.2f}", f"{windows / linux:.2f}"

        heading = ["Digits", "Linux, s", "Wine, s", "Wine over Linux"]
        table("The two wheels", heading, map(row, options.sizes or ["10M"]))
