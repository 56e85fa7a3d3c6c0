# SPDX-License-Identifier: GPL-2.0
"""make test-kernels: Debian's own kernels, on each architecture."""

import os
from functools import partial

from . import kernels, packages, test
from .guest import modules_in
from .host import BoardError, main
from .report import Report


def build_only(series: str, arch: str) -> None:
    built = modules_in(kernels.stock(series, arch).build_modules(test_code=False))
    # Debian builds no DSI support for some architectures.
    if not any(module.name == "pmoled-spi.ko" for module in built):
        raise BoardError(f"only {[module.name for module in built]} were built")


def build_and_test(report: Report, series: str) -> None:
    kernel = kernels.named(series)
    test.run_guest_tests(report, kernel, modules_in(kernel.build_modules()),
                         test.select(kernel, "default", test.only()))


def program() -> int:
    packages.require(*packages.BOARD)
    chosen = os.environ.get("KERNEL")
    if chosen and chosen not in kernels.STOCK:
        raise BoardError(f"no series '{chosen}': choose from {', '.join(kernels.STOCK)}")
    report = Report()
    for series in [chosen] if chosen else kernels.STOCK:
        report.attempt(f"{series} builds for arm64", partial(build_and_test, report, series))
        for arch in ("armhf", "amd64"):
            report.attempt(f"{series} builds for {arch}", partial(build_only, series, arch))
    return report.finish()


if __name__ == "__main__":
    main(program)
