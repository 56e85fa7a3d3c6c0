# SPDX-License-Identifier: GPL-2.0
"""The kernels that the drivers are built for and run on."""

import functools
import re
import shutil
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from . import debian, toolbox
from .host import BUILD, JOBS, TOP, BoardError, Command, cached, run, say

DEBUG_CONFIG = TOP / "kunit/debug.config"
NEWEST = "newest"

# Series: its Debian release, and the name of its meta-packages.
STOCK = {
    "6.1": (debian.OLDSTABLE, "linux-{kind}-{flavour}"),
    "6.12": (debian.OLDSTABLE, "linux-{kind}-6.12-{flavour}"),
    NEWEST: (debian.STABLE, f"linux-{{kind}}-{{flavour}}/{debian.BACKPORTS}"),
}

# Debian architecture: kernel flavour, ARCH and CROSS_COMPILE.
ARCHES = {
    "arm64": ("arm64", "arm64", "aarch64-linux-gnu-"),
    "armhf": ("armmp", "arm", "arm-linux-gnueabihf-"),
    "amd64": ("amd64", "x86", "x86_64-linux-gnu-"),
}

# User Mode Linux hides fbcon, and rounds its clock to 256 ns, which is longer
# than most of the times that a parallel bus must keep.
DEBUG_EDITS = (
    ("drivers/video/console/Kconfig", "depends on FB_CORE && !UML", "depends on FB_CORE"),
    ("arch/um/include/linux/time-internal.h", "TIMER_MULTIPLIER 256", "TIMER_MULTIPLIER 1"),
)


@dataclass(frozen=True)
class Kernel:
    name: str
    arch: str  # "um", or Debian's name for it
    release: str
    image: Path
    root: Path  # holds lib/modules
    tools: toolbox.Toolbox
    binds: Mapping[str, Path]
    kdir: str
    make_flags: tuple[str, ...]

    def make(self, *arguments: str) -> Command:
        """The command that runs the project's Makefile against this kernel."""
        return self.tools.command(["make", "--no-print-directory", "--keep-going", JOBS,
                                   f"KDIR={self.kdir}",
                                   *self.make_flags, *arguments], self.binds)

    def build_modules(self, test_code: bool = True) -> Path:
        """Build the drivers with W=1, refuse any warning, and return their folder."""
        out = BUILD / f"modules-{self.name}"
        say(f"building the modules for Linux {self.release} ({self.arch})")
        log = run(self.make(f"OUT={out.relative_to(TOP)}", "W=1",
                            f"OLED_DRM_TESTS={'m' if test_code else ''}"))
        if re.search(r"warning", log, re.I):
            shutil.rmtree(out)
            raise BoardError(f"the build for Linux {self.release} is not clean:\n{log}")
        return out


@functools.cache
def stock(series: str, arch: str = "arm64") -> Kernel:
    """Debian's own build of a series; only arm64 comes with an image to boot."""
    suite, meta = STOCK[series]
    flavour, kernel_arch, cross = ARCHES[arch]
    tools = toolbox.compilers(suite)

    def make(root: Path) -> None:
        archive = debian.archive(suite, arch)
        say(f"fetching Debian's {series} kernel for {arch}")
        parts = archive.parts_of(meta.format(kind="headers", flavour=flavour),
                                 r"linux-(headers|base|kbuild)-\d")
        if arch == "arm64":
            parts += archive.parts_of(meta.format(kind="image", flavour=flavour),
                                      r"linux-(image|binary|modules)-\d")
        kbuild = [name for name in parts if name.startswith("linux-kbuild")]
        archive.unpack([name for name in parts if name not in kbuild], root)
        debian.archive(suite, debian.native_arch()).unpack(kbuild, root)
        # The headers reach their tools through ../../lib, so both go in one mount.
        for link in [*root.glob("usr/src/*"), *root.glob("usr/src/*/*")]:
            if link.is_symlink() and "lib/linux-kbuild" in str(link.readlink()):
                target = str(link.readlink()).partition("lib/")[2]
                link.unlink()
                link.symlink_to(f"/usr/src/lib/{target}")
        (root / "usr/src/lib").mkdir()
        for folder in root.glob("usr/lib/linux-kbuild*"):
            folder.rename(root / "usr/src/lib" / folder.name)
        for modules in root.glob("usr/lib/modules/*/kernel"):
            run(tools.command(["depmod", "-b", root, modules.parent.name]))

    root = cached(f"linux-{series}-{arch}", meta, make)
    headers = next(root.glob(f"usr/src/linux-headers-*-{flavour}")).name
    release = headers.removeprefix("linux-headers-")
    image = root / f"boot/vmlinuz-{release}"
    if not image.exists():
        image = root / f"usr/lib/modules/{release}/vmlinuz"
    return Kernel(f"{series}-{arch}", arch, release, image, root, tools,
                  {"/usr/src": root / "usr/src"}, f"/usr/src/{headers}",
                  (f"ARCH={kernel_arch}", f"CROSS_COMPILE={cross}",
                   "CONFIG_DEBUG_INFO_BTF_MODULES="))


def unpack_source(archive: debian.Archive, package: str, tree: Path) -> None:
    say(f"fetching and unpacking {package}")
    archive.unpack([package], tree / ".deb")
    run(["tar", "-xf", tree / f".deb/usr/src/{package}.tar.xz", "--strip-components=1",
         "--no-same-owner", "-C", tree])
    shutil.rmtree(tree / ".deb")


@functools.cache
def source() -> Path:
    """The source of the newest series in backports, with DEBUG_EDITS made."""
    def make(tree: Path) -> None:
        archive = debian.archive(debian.STABLE, debian.native_arch())
        package = f"linux-source-{archive.newest_series()}"
        unpack_source(archive, package, tree)
        for name, old, new in DEBUG_EDITS:
            text = (tree / name).read_text()
            if old not in text:
                raise BoardError(f"{package}: {name} no longer has '{old}'")
            (tree / name).write_text(text.replace(old, new))

    return cached("linux-source", DEBUG_EDITS, make)


def build_user_mode(tree: Path, out: Path, config: str) -> None:
    """Configure, build and install a User Mode Linux kernel under out."""
    tools = toolbox.compilers(debian.STABLE)

    def make(*arguments: str) -> None:
        # Fixed paths let a copy of the two trees carry on from the same objects.
        run(tools.command(["make", JOBS, "-C", "/linux", "O=/out/obj", "ARCH=um",
                           "KBUILD_BUILD_USER=test", "KBUILD_BUILD_HOST=board", *arguments],
                          {"/linux": tree, "/out": out}))

    (out / "wanted.config").write_text(config)
    make("KCONFIG_ALLCONFIG=/out/wanted.config", "alldefconfig")
    settings = (out / "obj/.config").read_text().splitlines()
    if lost := [line for line in re.findall(r"^CONFIG_.*", config, re.M) if line not in settings]:
        raise BoardError(f"the kernel does not offer {' '.join(lost)}")
    make("linux", "modules")
    make("INSTALL_MOD_PATH=/out", "modules_install")


def user_mode(name: str, tree: Path, out: Path) -> Kernel:
    return Kernel(name, "um", (out / "obj/include/config/kernel.release").read_text().strip(),
                  out / "obj/linux", out, toolbox.compilers(debian.STABLE),
                  {"/linux": tree, "/out": out}, "/out/obj", ("ARCH=um",))


@functools.cache
def debug() -> Kernel:
    """The newest series as User Mode Linux, with KUnit, KASAN and lockdep."""
    if debian.native_arch() != "amd64":
        raise BoardError("the debug kernel is User Mode Linux, which needs an x86-64 host")
    tree = source()
    config = DEBUG_CONFIG.read_text()

    def make(out: Path) -> None:
        say("building the debug kernel: this takes minutes, once")
        build_user_mode(tree, out, config)

    return user_mode("debug", tree, cached("linux-debug", (tree.name, config), make))


def named(name: str) -> Kernel:
    if name != "debug" and name not in STOCK:
        raise BoardError(f"no kernel '{name}': choose from debug, {', '.join(STOCK)}")
    return debug() if name == "debug" else stock(name)
