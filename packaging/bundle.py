"""Build dist/osvgui, a folder that runs with no Python installed."""

import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
BUNDLE = ROOT / "dist" / "osvgui"


def copy_licences() -> None:
    """Of every installed package, which is more than the bundle holds and so misses none."""
    for package in metadata.distributions():
        for file in package.files or ():
            if ".dist-info" in file.parts[0] and any(word in str(file).upper() for word in ("LICEN", "COPYING")):
                target = BUNDLE.joinpath("licences", package.name, *file.parts[1:])
                target.parent.mkdir(parents=True, exist_ok=True)
                shutil.copy(str(file.locate()), target)


def main() -> None:
    pyinstaller = [sys.executable, "-m", "PyInstaller", "--noconfirm", "--log-level", "WARN"]
    subprocess.run([*pyinstaller, "packaging/osvgui.spec"], cwd=ROOT, check=True)
    for name in ("LICENSE", "CREDITS.md", "resources/icon.png"):
        shutil.copy(ROOT / name, BUNDLE)
    copy_licences()
    if (desktop := ROOT / "packaging" / sys.platform).is_dir():
        shutil.copytree(desktop, BUNDLE, dirs_exist_ok=True)
    size_mb = sum(path.lstat().st_size for path in BUNDLE.rglob("*")) / 1e6
    print(f"Built {BUNDLE}: {size_mb:.0f} MB")


if __name__ == "__main__":
    main()
