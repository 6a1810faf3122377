"""Builds the wheel: the Python sources, with the tool and the C library compiled afresh from this checkout."""

import base64
import hashlib
import io
import re
import subprocess
import sysconfig
from pathlib import Path
from tempfile import TemporaryDirectory
from zipfile import ZIP_DEFLATED, ZipFile

from setuptools import Command, setup  # type: ignore[import-untyped, unused-ignore]

ROOT = Path(__file__).resolve().parents[2]
VERSION = re.findall("<Version>(.+)</Version>", (ROOT / "Directory.Build.props").read_text("utf-8"))[0]
TAG = "py3-none-" + re.sub(r"\W", "_", sysconfig.get_platform())

# Native code cannot choose its vectors as it runs, so there is a second build, two to three times as fast, in a folder of its name.
INSTRUCTION_SETS = ["", "x86-64-v3"] if sysconfig.get_platform() == "linux-x86_64" else [""]


def compile_native(work: Path) -> dict[str, Path]:
    """The tool and the library for each instruction set, by their paths in the wheel."""
    files: dict[str, Path] = {}
    for instructions in INSTRUCTION_SETS:
        output = work / "softsensor" / instructions
        options = ["--output", str(output), "--artifacts-path", str(work / "build"), f"-p:IlcInstructionSet={instructions}"]
        for project in (["src/SoftSensor.Cli", "-p:PublishProfile=native"], ["src/SoftSensor.Native"]):
            subprocess.run(["dotnet", "publish", *project, *options, "--disable-build-servers"], cwd=ROOT, check=True)
        built = [file for file in output.iterdir() if re.fullmatch(r"softsensor(\.exe)?|libsoftsensor\.(so|dll|dylib)", file.name)]
        files |= {file.relative_to(work).as_posix(): file for file in built}
    return files


class BuildWheel(Command):  # type: ignore[misc, unused-ignore]
    """Setuptools before 70.1 has no such command without the package 'wheel'. This one also keeps no folder that could go stale."""

    user_options = [("dist-dir=", "d", "where to put the wheel"), ("dist-info-dir=", None, "not used")]  # noqa: RUF012

    def initialize_options(self) -> None:
        self.dist_dir, self.dist_info_dir = ".", None

    def finalize_options(self) -> None:
        Path(self.dist_dir).mkdir(parents=True, exist_ok=True)

    def egg2dist(self, _egg_info: str, folder: str | Path) -> None:
        """Writes the wheel's metadata, which pip asks for before the wheel. Old releases leave out the dependencies."""
        self.distribution.metadata.write_pkg_file(written := io.StringIO())
        fields = [line for line in written.getvalue().splitlines() if line and not line.startswith("Requires-Dist")]
        fields += [f"Requires-Dist: {package}" for package in self.distribution.install_requires]
        Path(folder).mkdir(exist_ok=True)
        Path(folder, "METADATA").write_text("\n".join(fields) + "\n", "utf-8")
        Path(folder, "WHEEL").write_text(f"Wheel-Version: 1.0\nGenerator: setuptools\nRoot-Is-Purelib: false\nTag: {TAG}\n")
        Path(folder, "LICENSE").write_bytes((ROOT / "LICENSE").read_bytes())

    def run(self) -> None:
        with TemporaryDirectory() as work:
            self.egg2dist("", info := Path(work, f"softsensor-{VERSION}.dist-info"))
            files = {file.as_posix(): file for file in [*sorted(Path("softsensor").glob("*.py")), Path("softsensor/py.typed")]}
            files |= compile_native(Path(work)) | {f"{info.name}/{file.name}": file for file in info.iterdir()}
            with ZipFile(Path(self.dist_dir, f"softsensor-{VERSION}-{TAG}.whl"), "w", ZIP_DEFLATED, strict_timestamps=False) as wheel:
                record = ""
                for name, file in files.items():
                    wheel.write(file, name)
                    digest = base64.urlsafe_b64encode(hashlib.sha256(file.read_bytes()).digest()).decode().rstrip("=")
                    record += f"{name},sha256={digest},{file.stat().st_size}\n"
                wheel.writestr(f"{info.name}/RECORD", f"{record}{info.name}/RECORD,,\n")


setup(version=VERSION, cmdclass={"bdist_wheel": BuildWheel})
