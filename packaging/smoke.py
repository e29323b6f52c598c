"""Try an installed program on every example, and photograph each model:  python packaging/smoke.py OUT COMMAND..."""

import gzip
import json
import subprocess
import sys
import time
from pathlib import Path


def main(out: Path, command: list[str]) -> None:
    def call(*arguments: str | Path) -> str:
        start = time.perf_counter()
        done = subprocess.run([*command, *arguments], capture_output=True, text=True, errors="replace", timeout=600)
        words = " ".join(Path(argument).name for argument in arguments)
        if done.returncode or "Traceback" in done.stderr:
            sys.exit(f"{words}: exit status {done.returncode}\n{done.stderr}")
        print(f"{time.perf_counter() - start:5.1f} s  {words}", flush=True)
        return done.stdout

    call("examples", "--copy", out / "examples")
    studies = sorted((out / "examples").glob("*.json"))
    for study in studies:
        call("run", study, "--out", out / study.stem)
        assert json.loads((out / study.stem / "summary.json").read_text("utf-8"))["version"]
    for topic, study in {study.stem.split("-")[0]: study for study in reversed(studies)}.items():
        call(study, "--screenshot", out / f"{topic}.png")
        assert (out / f"{topic}.png").stat().st_size > 10_000
    call("run", studies[0], "--out", out / "report", "--report")
    call("--screenshot", out / "start.png")

    # Large enough for the compiled reader, and in a code page that is loaded only when needed.
    ring = "".join(f"Zoë {k};Zoë {(k + 1) % 20_000};0,5\n" for k in range(20_000))
    (out / "ring.gz").write_bytes(gzip.compress(ring.encode("cp1252")))
    assert json.loads(call("inspect", out / "ring.gz", "--json"))["total_weight"] == 10_000
    print(f"All ran. The pictures are in {out}.")


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir(parents=True, exist_ok=True)
    main(Path(sys.argv[1]).resolve(), sys.argv[2:])
