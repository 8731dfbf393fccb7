"""The benchmarks behind docs/performance.md. Each prints ratios to a peer in the same run."""

import argparse
import shlex
import subprocess
import sys
import tempfile
import time
import timeit
from contextlib import closing
from importlib.util import find_spec
from pathlib import Path
from statistics import median

import gmpy2
import model
from companions import companions
from comparisons import PEERS, headline, pi, release
from measure import footprint, phases, race, right_to, sharing_a_core, start, table, timed
from search import search
from wine import wine

from arccot_common.arithmetic import allocator
from arccot_common.arithmetic.backend import BACKEND
from arccot_common.arithmetic.products import mul
from arccot_common.units import parse_digits

HERE = Path(__file__).resolve().parent


def cotangent(options):
    """One cotangent, on one core and on two."""
    commands = {
        "FLINT (baseline)": f"{PEERS} flint 10000000 239",
        "arccot --jobs 1": "arccot 10M 239 --jobs 1",
        "arccot --jobs 2": "arccot 10M 239 --jobs 2",
    }
    times = race(commands, options.rounds)
    base = times["FLINT (baseline)"].wall
    table(
        "[239] to 10M digits",
        ["Program", "Seconds", "Of baseline", "Cores busy"],
        ([n, f"{w:.2f}", f"{w / base:.2f}", f"{cpu / w:.1f}"] for n, (w, cpu) in times.items()),
    )


def cores(options):
    """One cotangent on two cores, over one; and the least that this machine's cores allow."""
    job = "arccot 30M 239"
    twice = f"sh -c '{job} --jobs 1 --dir a & {job} --jobs 1 --dir b; wait'"
    commands = {"one": f"{job} --jobs 1", "two": f"{job} --jobs 2", "twice": twice}
    times = [race(commands, 1) for _ in range(3 * options.rounds)]

    def row(name, label, scale):
        ratios = sorted(scale * each[name].wall / each["one"].wall for each in times)
        best = scale * min(t[name].wall for t in times) / min(t["one"].wall for t in times)
        return label, f"{median(ratios):.3f}", f"{best:.3f}", " ".join(f"{r:.2f}" for r in ratios)

    rows = [row("two", "Two cores", 1), row("twice", "Half of two one-core runs at once", 0.5)]
    table(f"{job}, over one core", ["", "Median", "Best over best", "Rounds"], rows)


def budgets(options):
    """100M digits in memory, under --memory, and under `ulimit -v`."""
    job = "comppi 100M --exact"
    commands = [job, f"{job} --memory 300M", f"sh -c 'ulimit -v 512000; exec {job}'"]
    right = right_to("100M")
    runs = [
        footprint(each, lambda folder: right((folder / "stdout").read_bytes())) for each in commands
    ]
    table(
        "Budgets",
        ["Command", "Seconds", "Of unlimited", "Peak MiB", "Peak disk, MB"],
        (
            [command, f"{wall:.0f}", f"{wall / runs[0].wall:.2f}", memory >> 20, disk // 10**6]
            for command, (wall, memory, disk) in zip(commands, runs, strict=True)
        ),
    )


def billion(options):
    """A billion digits within a gibibyte, against y-cruncher's published check values."""

    def right(folder):
        residue, modulus = 3, 2**61 - 1
        with (folder / "pi.txt").open("rb") as file:
            file.seek(2)
            for _ in range(10**4):
                text = file.read(10**5)
                residue = (residue * pow(10, 10**5, modulus) + gmpy2.mpz(text.decode())) % modulus
        return text.endswith(b"5275045519") and residue == 807692683230452073

    wall, memory, disk = footprint("comppi 1G chudnovsky --memory 1G --exact -o pi.txt", right)
    print(
        f"\n1G digits, right: {wall / 60:.1f} min, {memory >> 20} MiB, {disk / 1e9:.1f} GB of disk"
    )


def products(options):
    """One product against GMP."""
    allocator.keep_blocks()  # as in a worker

    def row(size):
        bits, state = int(parse_digits(size) * 3.322), gmpy2.random_state(1)
        a, b = gmpy2.mpz_urandomb(state, bits), gmpy2.mpz_urandomb(state, bits)
        ours, gmp = (
            min(timeit.repeat(product, number=1, repeat=2 * options.rounds + 10**8 // bits))
            for product in (lambda: mul(a, b), lambda: a * b)
        )
        return size, f"{1000 * ours:.3g}", f"{1000 * gmp:.4g}", f"{gmp / ours:.1f}"

    sizes = ["10k", "100k", "1M", "2M", "5M", "10M", "20M", "50M"]
    table("Products", ["Digits a factor", "Ours, ms", "GMP, ms", "Speed-up"], map(row, sizes))


def growth(options):
    """Time and memory as the job grows."""
    times = race({size: f"comppi {size}" for size in ("5M", "50M")}, options.rounds)

    def row(size):
        wall, memory = times[size].wall, footprint(f"comppi {size}").memory
        each = memory / parse_digits(size)
        return size, f"{wall:.1f}", f"{wall / times['5M'].wall:.1f}", memory // 10**6, f"{each:.1f}"

    table("Growth", ["Digits", "Seconds", "Of 5M", "Peak MB", "Bytes a digit"], map(row, times))


def checks(options):
    """What the checks against faults cost, with the kernel and on GMP alone."""
    program = f"python {shlex.quote(str(HERE / 'unchecked.py'))}"

    def row(name, start, rounds):
        commands, right = [f"{start} --checked 10M", f"{start} 10M"], right_to("10M")
        shared = [sharing_a_core(commands, right) for _ in range(rounds)]
        in_turn = [race(dict(enumerate(commands)), 1, right) for _ in range(3 * rounds)]
        cpu = sorted(checked / bare for checked, bare in shared)
        wall = sorted(each[0].wall / each[1].wall for each in in_turn)
        return name, *(
            f"{median(each):.3f}, from {each[0]:.3f} to {each[-1]:.3f} in {len(each)}"
            for each in (cpu, wall)
        )

    rows = [
        row("The kernel", program, options.rounds),
        row("GMP alone", f"env ARCCOT_KERNEL=gmp {program}", (options.rounds + 3) // 4),
    ]
    table(
        "10M digits, with checks over without",
        ["Arithmetic", "CPU, sharing one core", "Time, in turn on all cores"],
        rows,
    )


def extraction(options):
    """Fourteen hexadecimal places at 10^8, by `extract` and by `--from`; and a plain C loop."""
    commands = ["comppi extract 1e8 --count 14", "comppi 100000013 --from 1e8 --base 16"]
    extracted, whole = (
        footprint(each, lambda folder: (folder / "stdout").read_text() == "ecb840e21926ec\n")
        for each in commands
    )
    best = race({"extract": commands[0]}, options.rounds)["extract"]
    with tempfile.TemporaryDirectory() as folder:
        subprocess.run(["cc", "-O2", HERE / "scalar_fractions.c", "-o", f"{folder}/a"], check=True)
        scalar = float(subprocess.check_output([f"{folder}/a"]).split()[0])
    print(f"\nextract: {best.wall:.2f} s and {extracted.memory / 1e6:.0f} MB;", end=" ")
    print(f"{best.wall / whole.wall:.3f} of the {whole.wall:.1f} s of --from")
    print(f"A term: {best.cpu / 0.68:.1f} ns with all overheads, and {scalar:.0f} ns in plain C")


def snapshots(options):
    """What snapshots cost, and what they save."""
    entry = "import arccot_common.engine.schedule as s, comppi._commands.main as c; {}c.main()"
    unsaved = entry.format("s.SHORTEST_TASK = s.LONGEST_TASK = 1e9; ")

    def cost(jobs):
        programs = {"with": entry.format(""), "without": unsaved}
        commands = {name: f"python -c '{code}' 10M -j {jobs}" for name, code in programs.items()}
        saved, bare = race(commands, 2 * options.rounds + 1, right_to("10M")).values()
        return jobs, *(f"{a:.2f} / {b:.2f} = {a / b:.3f}" for a, b in zip(saved, bare, strict=True))

    table("10M digits with snapshots / without", ["Jobs", "Seconds", "CPU"], map(cost, (1, 2)))
    work = phases("comppi 10M")
    print(f"\nReading, checksumming and writing files: {work['files'] / sum(work.values()):.1%}")

    def remainder():
        whole = race({"whole": "comppi 10M"}, 1)["whole"].wall
        with tempfile.TemporaryDirectory() as folder:
            with start("comppi 10M", folder) as job:
                time.sleep(0.75 * whole)
                job.kill()
            rest = timed("resume", folder).wall
            assert right_to("10M")(Path(folder, "stdout").read_bytes())
        return rest / whole

    shares = sorted(remainder() for _ in range(2 * options.rounds + 1))
    print("\nKilled at 3/4, it resumes in this share of a run:", *(f"{s:.2f}" for s in shares))


def cluster(options):
    """Dask workers on loopback: the time of two, and the client's bytes with four."""
    sys.path.insert(0, str(HERE.parents[1]))
    from tests.support.counting_proxy import CountingProxy
    from tests.support.dask_cluster import DaskCluster

    with tempfile.TemporaryDirectory() as root, closing(DaskCluster(Path(root))) as dask:
        dask.add_workers(2, nanny=True)

        def row(command, *check):
            commands = {"dask": f"{command} --cluster {dask.address}", "local": f"{command} -j 2"}
            far, local = (each.wall for each in race(commands, options.rounds, *check).values())
            return command, f"{far:.2f}", f"{local:.2f}", f"{far / local:.2f}"

        table(
            "Seconds on two workers",
            ["Command", "Dask", "--jobs 2", "Ratio"],
            [row("comppi 10M", right_to("10M")), row("arccot 30M 239"), row("arccot 30M 5")],
        )
        dask.add_workers(2, nanny=True)
        for _ in range(options.rounds):
            with closing(CountingProxy(dask.address)) as link:
                race({"dask": f"comppi 20M --cluster {link.address}"}, 1, right_to("10M"))
            print(f"Four workers at 20M: {link.bytes / 20e6:.1f} bytes a digit through the client")


def methods(options):
    """The three methods."""

    def row(size):
        commands = {m: f"comppi {size} --method {m}" for m in ("split", "classic", "taylor")}
        times = [each.wall for each in race(commands, options.rounds).values()]
        return size, *(f"{wall:.2f} s ({wall / times[0]:.1f})" for wall in times)

    sizes = ["1000", "10k", "100k"]
    table("Methods (and ratio to split)", ["Digits", "split", "classic", "taylor"], map(row, sizes))


def machines(options):
    """The cost model against a real run, and what it says of many machines."""
    model.report(10**8)


if __name__ == "__main__":
    everything = (
        headline,
        pi,
        release,
        cotangent,
        cores,
        products,
        growth,
        budgets,
        billion,
        checks,
        extraction,
        snapshots,
        cluster,
        methods,
        machines,
        companions,
        search,
        wine,
    )
    by_name = {benchmark.__name__: benchmark for benchmark in everything}
    parser = argparse.ArgumentParser(
        description=__doc__,
        epilog="\n".join(f"{name:<10} {each.__doc__}" for name, each in by_name.items()),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", default=["headline"], help="those below, or all")
    parser.add_argument("--rounds", type=int, default=3, help="runs of each command")
    parser.add_argument("--sizes", nargs="+", help="digits for headline, pi, release and wine")
    parser.add_argument("--flint", type=Path, help="a FLINT library to add to pi's peers")
    parser.add_argument("--all-peers", action="store_true", help="for pi; they take minutes")
    parser.add_argument("--release", metavar="COMMIT", help="the earlier release to compare with")
    options = parser.parse_args()
    possible = [name for name in by_name if name != "release" or options.release]
    names = possible if options.names == ["all"] else options.names
    if unknown := set(names) - by_name.keys():
        parser.error(f"no benchmark called {unknown.pop()}")
    if {"headline", "pi", "cotangent"} & set(names) and not (
        find_spec("flint") and find_spec("mpmath")
    ):
        parser.error("the peers are missing: pip install -e '.[bench]'")
    if options.flint and not options.flint.is_file():
        parser.error(f"there is no library at {options.flint}")
    if "release" in options.names and not options.release:
        parser.error("the benchmark release needs --release COMMIT")
    print(f"Arithmetic by {BACKEND}")
    for name in names:
        by_name[name](options)
