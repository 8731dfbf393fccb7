"""The whole of `comppi`, against its peers and against an earlier release."""

import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from statistics import median

from measure import footprint, race, right_to, table

from arccot_common.units import parse_digits

HERE = Path(__file__).resolve().parent
PEERS = f"python {shlex.quote(str(HERE / 'peers.py'))}"
BASELINE = "FLINT's wheel (baseline)"
TO_BEAT = "Tuned FLINT's pi, unchecked, two threads"
HEADLINE = ["comppi chudnovsky", "comppi chudnovsky ramanujan", "comppi", TO_BEAT]
LONG_RUN = 60  # seconds; a longer run is made only once, while its memory is sampled


def in_turn(commands, size, rounds):
    """By name, the seconds of each round and the peak bytes. Short runs get more rounds."""
    right = right_to(size)
    sampled = {
        name: footprint(command, lambda folder: right((folder / "stdout").read_bytes()))
        for name, command in commands.items()
    }
    short = {name: commands[name] for name, run in sampled.items() if run.wall < LONG_RUN}
    times = [race(short, 1, right) for _ in range(rounds * (3 if parse_digits(size) < 5e6 else 1))]
    return {
        name: ([each[name].wall for each in times] if name in short else [run.wall], run.memory)
        for name, run in sampled.items()
    }


def programs(size, flint):
    digits = parse_digits(size)
    commands = {
        "comppi": f"comppi {size}",
        "comppi chudnovsky": f"comppi {size} chudnovsky",
        "comppi chudnovsky ramanujan": f"comppi {size} chudnovsky ramanujan",
        "comppi --jobs 1": f"comppi {size} --jobs 1",
        "comppi on GMP alone": f"env ARCCOT_KERNEL=gmp comppi {size}",
        BASELINE: f"{PEERS} flint {digits}",
        "mpmath": f"{PEERS} mpmath {digits}",
    }
    if flint:
        tuned = f"{digits} --library {shlex.quote(str(flint.resolve()))} --threads"
        commands |= {
            "Tuned FLINT's arctangents, two threads": f"{PEERS} flint {tuned} 2",
            "Tuned FLINT's pi, unchecked, one thread": f"{PEERS} flint-pi {tuned} 1",
            TO_BEAT: f"{PEERS} flint-pi {tuned} 2",
        }
    if shutil.which("gp"):
        script = f"default(realprecision, {digits + 20}); print(Pi)"
        commands["PARI/GP `Pi`, unchecked"] = f"""sh -c "echo '{script}' | gp -qf -s 2G" """
    return commands


def pi(options):
    """Our three jobs, beside the library that --flint names; with --all-peers, the slower too."""

    def rows(size):
        commands = programs(size, options.flint)
        if not options.all_peers:
            commands = {name: commands[name] for name in HEADLINE if name in commands}
        runs = in_turn(commands, size, options.rounds)
        unit = median(runs.get(TO_BEAT, runs["comppi"])[0])
        for name, (times, memory) in runs.items():
            wall = median(times)
            yield size, name, f"{wall:.2f}", f"{wall / unit:.2f}", f"{memory / 1e6:.0f}"

    ratio = "Its time / tuned FLINT's" if options.flint else "Its time / comppi's"
    sizes = options.sizes or ["1M", "10M", "100M"]
    heading = ["Digits", "Program", "Seconds", ratio, "Peak MB"]
    table("Pi", heading, (row for size in sizes for row in rows(size)))


def headline(options):
    """The default pair against the baseline alone, with the ratio of each round."""

    def row(size):
        commands = {"ours": f"comppi {size}", "peer": f"{PEERS} flint {parse_digits(size)}"}
        rounds = options.rounds * (3 if size == "1M" else 1)
        times = [race(commands, 1, right_to(size)) for _ in range(rounds)]
        ratios = sorted(each["ours"].wall / each["peer"].wall for each in times)
        return size, f"{median(ratios):.3f}", " ".join(f"{ratio:.3f}" for ratio in ratios)

    sizes = options.sizes or ["1M", "10M"]
    table("Over the baseline", ["Digits", "Median", "Rounds"], map(row, sizes))


def installed(commit, folder):
    """The `comppi` of that commit, in an environment of its own."""
    source, venv = folder / "source.tar", folder / "venv"
    for command in (
        ["git", "-C", HERE.parents[1], "archive", "--prefix=comppi/", "-o", source, commit],
        [sys.executable, "-m", "venv", venv],
        [venv / "bin" / "pip", "install", "--quiet", source],
        [venv / "bin" / "comppi", "--version"],
    ):
        subprocess.run(command, check=True)
    return shlex.quote(str(venv / "bin" / "comppi"))


def release(options):
    """Time and memory over the --release's default pair, for jobs such as '10M chudnovsky'."""

    def row(job):
        """Memory is sampled in runs of their own, unless they are long enough not to notice."""
        theirs = " ".join(word for word in job.split() if word not in ("chudnovsky", "ramanujan"))
        commands, right = [f"comppi {job}", f"{earlier} {theirs}"], right_to(job.split()[0])
        digits = parse_digits(job.split()[0])

        def sampled(command):
            return footprint(command, lambda folder: right((folder / "stdout").read_bytes()))

        rounds = options.rounds if digits < 3e7 else 3
        samples = times = [list(map(sampled, commands)) for _ in range(rounds)]
        if digits < 3e7:
            rounds *= 3 if digits < 5e6 else 2
            times = [[*race(dict(enumerate(commands)), 1, right).values()] for _ in range(rounds)]
        ratios = sorted(ours.wall / theirs.wall for ours, theirs in times)
        return (
            job,
            " / ".join(f"{median(each[i].wall for each in times):.2f}" for i in (0, 1)),
            f"{median(ratios):.2f}",
            f"{ratios[0]:.2f} to {ratios[-1]:.2f} in {len(ratios)}",
            " / ".join(f"{median(each[i].memory for each in samples) / 1e6:.0f}" for i in (0, 1)),
        )

    with tempfile.TemporaryDirectory() as folder:
        earlier = installed(options.release, Path(folder))
        table(
            f"Over the release at {options.release}",
            ["Job", "Seconds", "Median ratio", "Rounds", "Peak MB"],
            map(row, options.sizes or ["1M", "10M", "50M", "100M --memory 300M"]),
        )
