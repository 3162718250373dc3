"""Measure every figure of docs/performance.md, and write them into it and into the README.

    python benchmarks/figures                 measure everything, and write the pages
    python benchmarks/figures race graphs     measure these sections, and only print them
    python benchmarks/figures --write         write the pages from the results that are kept

JORDAN_FAST_GRAPHS names the folder of the real graphs, and JORDAN_FAST_SAGE a Python that has Sage.
"""

import argparse
import json
import os
import subprocess
import sys
import time
from pathlib import Path

import markers
import pages
import psutil
import sections

ROOT = Path(__file__).resolve().parents[2]
PAGES = {"docs/performance.md": pages.PERFORMANCE, "README.md": pages.README}
# These two would hold NumPy to a slower kernel, and so flatter us.
ENVIRONMENT = {
    name: value
    for name, value in os.environ.items()
    if name not in ("OPENBLAS_CORETYPE", "OPENBLAS_L2_SIZE")
}


def processor_seconds_of_others():
    """Return a count that grows only while a process that is not ours is running."""
    machine, ours = psutil.cpu_times(), psutil.Process().cpu_times()
    return machine.user + machine.nice + machine.system - sum(ours[:4])


def measure(name, folder, is_quick):
    """Run one section in a process of its own, and return why it failed, if it did.

    Its rows go to NAME.partial as they come. That becomes NAME.jsonl once they can be trusted.
    """
    partial = folder / f"{name}.partial"
    command = [sys.executable, sections.__file__, name, partial, *["quick"] * is_quick]
    start, others = time.perf_counter(), processor_seconds_of_others()
    # A trial may share the machine, and then OpenBLAS's threads mostly wait for each other.
    environment = ENVIRONMENT | ({"OPENBLAS_NUM_THREADS": "1"} if is_quick else {})
    status = subprocess.run(command, env=environment).returncode
    seconds, others = time.perf_counter() - start, processor_seconds_of_others() - others
    if status == sections.ABSENT:
        return None
    if status:
        return f"it ended with the status {status}"
    if others > 2 + seconds / 4 and not is_quick:
        return f"other programs ran for {others:.0f} s of its {seconds:.0f} s"
    partial.replace(partial.with_suffix(".jsonl"))
    return None


def results_in(folder):
    """Return the rows of each finished section, by its name."""
    return {
        path.stem: [json.loads(line) for line in path.read_text().splitlines()]
        for path in folder.glob("*.jsonl")
    }


def measure_all(names, folder, is_quick):
    """Measure these sections and print their tables. Return the names of those that failed."""
    failed, start = [], time.perf_counter()
    for name in names:
        print(f"\n{name}, after {time.perf_counter() - start:.0f} s", flush=True)
        if reason := measure(name, folder, is_quick):
            print(f"{name} was not measured: {reason}", flush=True)
            failed.append(name)
        elif not (folder / f"{name}.partial").exists():
            print(f"\n{pages.PERFORMANCE[name](results_in(folder)[name])}", flush=True)
    return failed


def discard_if_from_elsewhere(folder, is_quick):
    """Describe the machine, and drop the kept results if they had another machine or versions."""
    before = results_in(folder).get("machine")
    if reason := measure("machine", folder, is_quick):
        sys.exit(f"nothing was measured: {reason}")
    if before not in (None, results_in(folder)["machine"]):
        print("The kept results had another machine or other versions, and are dropped.")
        for path in set(folder.glob("*.jsonl")) - {folder / "machine.jsonl"}:
            path.unlink()


def write(results, destination):
    """Write both pages, and the picture, below the folder `destination`."""
    if results.keys() <= {"machine"}:
        sys.exit("no section has been measured, so the pages stay as they are")
    (destination / "docs").mkdir(exist_ok=True)
    for page, blocks in zip(PAGES, (pages.performance(results), pages.readme(results))):
        text = markers.filled((ROOT / page).read_text("utf-8"), blocks)
        (destination / page).write_text(text, "utf-8")
        print(f"wrote {destination / page}")
    if "growth" in results:
        pages.draw_growth(results["growth"], destination / "docs/rivals.png")
    if missing := [name for name in pages.PERFORMANCE if name not in results]:
        print(f"left out of the pages: {', '.join(missing)}")


def parse():
    parser = argparse.ArgumentParser(
        "python benchmarks/figures",
        description=__doc__,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("names", nargs="*", metavar="SECTION", help=", ".join(sections.SECTIONS))
    parser.add_argument("--write", action="store_true", help="write the pages from what is kept")
    parser.add_argument(
        "--quick", action="store_true", help="try the command on tiny sizes; the pages are copies"
    )
    parser.add_argument("--folder", type=Path, default=ROOT / "build/figures", help="for results")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(sections.SECTIONS):
        parser.error(f"no section is called {min(unknown)}; try {', '.join(sections.SECTIONS)}")
    return arguments


def main():
    arguments = parse()
    folder = arguments.folder / "quick" if arguments.quick else arguments.folder
    folder.mkdir(parents=True, exist_ok=True)
    is_whole_run = not arguments.names and not arguments.write
    will_write = is_whole_run or arguments.write
    for page, blocks in PAGES.items():
        if will_write and (problem := markers.mismatch((ROOT / page).read_text("utf-8"), blocks)):
            sys.exit(f"{page}: {problem}")
    if is_whole_run:
        for path in folder.glob("*.jsonl"):
            path.unlink()
    if names := list(sections.SECTIONS) if is_whole_run else arguments.names:
        discard_if_from_elsewhere(folder, arguments.quick)
    failed = measure_all(names, folder, arguments.quick)
    if will_write:
        write(results_in(folder), folder if arguments.quick else ROOT)
    if failed:
        sys.exit(f"to measure again: python benchmarks/figures {' '.join(failed)} --write")


if __name__ == "__main__":
    main()
