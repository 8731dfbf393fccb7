"""Draw the manual's pictures: `python docs/pictures.py`, with comppi installed.

The run is a real one, in a pseudo-terminal. The chart takes its figures from performance.md.
"""

import os
import pty
import re
import subprocess
import sys
import tempfile
from contextlib import suppress
from html import escape
from pathlib import Path

from rich.console import Console
from rich.terminal_theme import MONOKAI
from rich.text import Text

HERE = Path(__file__).parent
COMMAND = "comppi 10M -o pi.txt"
LINE, COLUMN = 20, 8.4  # pixels, in a font of 14


def _svg(width: float, height: float, background: str, font: str, parts: list[str]) -> str:
    start = f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.0f}" height="{height:.0f}"'
    frame = f'<rect width="100%" height="100%" rx="8" fill="{background}"/>'
    return "\n".join([f'{start} font-family="{font}" font-size="14">', frame, *parts, "</svg>\n"])


def _terminal_output() -> str:
    ours, theirs = pty.openpty()
    shown, env = b"", {**os.environ, "TERM": "xterm-256color", "COLUMNS": "90"}
    with tempfile.TemporaryDirectory() as folder:
        command = [sys.executable, "-m", *COMMAND.split()]
        with subprocess.Popen(command, cwd=folder, stderr=theirs, env=env):
            os.close(theirs)
            with suppress(OSError):
                while chunk := os.read(ours, 1 << 16):
                    shown += chunk
        return shown.decode().replace(os.path.realpath(folder), "~").replace("\r", "")


def run() -> str:
    """The bars halfway through, and the summary that replaces them."""
    _, *frames, summary = re.split(r"(?:\x1b\[1A\x1b\[2K)+", _terminal_output())
    text = f"$ {COMMAND}\n{frames[len(frames) // 2]}\n\n{summary}"
    lines = Text.from_ansi(re.sub(r"\x1b\[(2K|\?25[hl])", "", text).rstrip()).split("\n")
    parts = []
    for row, line in enumerate(lines):
        column = 0
        for piece, style, _ in line.render(Console()):
            colour = style.color.get_truecolor(MONOKAI).hex if style and style.color else "#eeeeee"
            place = f'x="{16 + column * COLUMN:.1f}" y="{28 + row * LINE}"'
            size = f'textLength="{len(piece) * COLUMN:.1f}" xml:space="preserve"'
            parts.append(f'<text {place} {size} fill="{colour}">{escape(piece)}</text>')
            column += len(piece)
    width = 32 + COLUMN * max(map(len, lines))
    return _svg(
        width, 24 + LINE * len(lines), "#1e1e1e", "DejaVu Sans Mono, Menlo, monospace", parts
    )


def chart() -> str:
    rows = re.findall(
        r"^\| 10M \| (.+?) \| ([\d.]+) \| [\d.]+ \| \d+ \|$",
        (HERE / "performance.md").read_text(),
        re.M,
    )
    times = sorted((float(seconds), name.replace("`", "")) for name, seconds in rows)
    left = 26 + 8 * max(len(name) for _, name in times)  # where the bars start
    parts = ['<text x="16" y="28" font-weight="bold">Seconds for ten million digits of pi</text>']
    for row, (seconds, name) in enumerate(times):
        top, length = 44 + 28 * row, 420 * seconds / times[-1][0]
        colour = "#1f6feb" if name.startswith("comppi") else "#9aa4af"
        parts += [
            f'<text x="{left - 10}" y="{top + 15}" text-anchor="end">{escape(name)}</text>',
            f'<rect x="{left}" y="{top}" width="{length:.0f}" height="20" fill="{colour}"/>',
            f'<text x="{left + 6 + length:.0f}" y="{top + 15}">{seconds:.1f}</text>',
        ]
    font = "DejaVu Sans, Helvetica, sans-serif"
    return _svg(left + 480, 56 + 28 * len(times), "#ffffff", font, parts)


if __name__ == "__main__":
    (HERE / "run.svg").write_text(run())
    (HERE / "benchmark.svg").write_text(chart())
