"""Estimate what the vector loops cost on ARM, without an ARM processor.

    python benchmarks/arm_loops.py

This compiles src/runtime/simd.h for aarch64, and gives each innermost loop to llvm-mca, which
models a core's pipelines and takes every load to hit the cache. It is a model and not a timing. It
needs Debian's gcc-aarch64-linux-gnu and llvm.
"""

from __future__ import annotations

import re
import subprocess
from pathlib import Path

HEADERS = Path(__file__).parents[1] / "src" / "runtime"
COMPILER = ["aarch64-linux-gnu-gcc", "-O3", "-fno-strict-aliasing", "-ffp-contract=fast"]
PROGRAM = '#include "simd.h"\nint list(jf_path *paths) { return jf_list_paths(paths); }\n'
CORES = ("cortex-a72", "neoverse-n2", "apple-m1")
TURNS = 100

LOOP = re.compile(r"^(\.L\d+):\n(?:\t.*\n)*?\tb\w+\s+\1\n", re.MULTILINE)
MULTIPLY_ADD = re.compile(r"\tfml[as]\tv")  # on two doubles at once
BARE_LOOP = "".join(f"\tfmla\tv{k}.2d, v30.2d, v31.2d\n" for k in range(16))


def output(command: list[str], text: str) -> str:
    return subprocess.check_output(command, input=text, text=True)


def main_loop(assembly: str, name: str) -> str:
    """Return the loop of a function in which the largest share is multiply-adds."""
    function = assembly.partition(f"\n{name}_portable:")[2].partition(".cfi_endproc")[0]
    loops = [match[0] for match in LOOP.finditer(function)]
    return max(loops, key=lambda loop: len(MULTIPLY_ADD.findall(loop)) / loop.count("\n"))


def cycles_for_a_multiply_add(loop: str, core: str) -> float:
    report = output(["llvm-mca", "-mtriple=aarch64", f"-mcpu={core}", f"-iterations={TURNS}"], loop)
    cycles = int(report.partition("Total Cycles:")[2].split()[0])
    return cycles / TURNS / len(MULTIPLY_ADD.findall(loop))


def main() -> None:
    assembly = output([*COMPILER, f"-I{HEADERS}", "-S", "-o-", "-xc", "-"], PROGRAM)
    loops = {"nothing but multiply-adds": BARE_LOOP}
    loops |= {name: main_loop(assembly, name) for name in ("product", "scatter", "dots")}
    print(f"{'cycles for a multiply-add':28}", *(f"{core:>12}" for core in CORES))
    for name, loop in loops.items():
        print(f"{name:28}", *(f"{cycles_for_a_multiply_add(loop, core):12.2f}" for core in CORES))


if __name__ == "__main__":
    main()
