"""Run each benchmark in a process of its own, one after another, after `make replicate`."""

import argparse
import subprocess
import sys
from pathlib import Path

HERE = Path(__file__).parent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--mirror", required=True, help="the folder of real files")
    parser.add_argument("--workdir", default=".", help="the folder of a finished real run")
    options = vars(parser.parse_args())
    for script in sorted(HERE.glob("*.py")):
        text = script.read_text(encoding="utf-8")
        if "publish(" in text and script.stem not in ("run", "harness"):
            flags = [
                f"--{name}={value}" for name, value in options.items() if f'"--{name}"' in text
            ]
            print(f"\n{script.name}", flush=True)
            subprocess.run([sys.executable, script, *flags], check=True)
    subprocess.run([sys.executable, HERE / "page.py"], check=True)


if __name__ == "__main__":
    main()
