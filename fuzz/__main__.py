"""Fuzzes each parser in turn. Inputs, logs and findings are kept in build/fuzz/TARGET/."""

import argparse
import subprocess
import sys

from fuzz.targets import REPOSITORY, TARGETS

_LIMITS = ("-max_len=2000", "-timeout=20", "-rss_limit_mb=2048")


def fuzz(name: str, seconds: int) -> bool:
    """Whether the target came through."""
    target, folder = TARGETS[name], REPOSITORY / "build" / "fuzz" / name
    corpus, words, log = folder / "corpus", folder / "words.dict", folder / "log.txt"
    corpus.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(target.seeds()):
        (corpus / f"seed-{number}").write_bytes(seed)
    words.write_text("".join(f'" {word} "\n' for word in ("=", *target.words())), encoding="utf-8")
    options = (f"-max_total_time={seconds}", f"-dict={words}", f"-artifact_prefix={folder}/")
    command = [sys.executable, "-m", "fuzz.worker", name, *options, *_LIMITS, str(corpus)]
    with log.open("wb") as stream:
        status = subprocess.call(command, stdout=stream, stderr=stream, cwd=REPOSITORY)
    lines = log.read_text(encoding="utf-8", errors="replace").splitlines()
    print(f"{name}: {lines[-1]}" if status == 0 else "\n".join([f"{name}: FAILED", *lines[-30:]]))
    return status == 0


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m fuzz", description=__doc__)
    parser.add_argument("seconds", nargs="?", type=int, default=60, help="for each target")
    parser.add_argument("--only", choices=TARGETS, action="append", help="a target to fuzz")
    arguments = parser.parse_args()
    if arguments.seconds < 1:
        parser.error("give at least one second")
    outcomes = [fuzz(name, arguments.seconds) for name in arguments.only or TARGETS]
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main())
