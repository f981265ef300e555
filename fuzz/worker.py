"""Fuzzes one target: `python -m fuzz.worker TARGET [libFuzzer arguments]`.

It is a process of its own because libFuzzer never returns.
"""

import sys

import atheris  # type: ignore[import-untyped]


def main() -> None:
    # The languages load on first use, so the hook has to stay in place.
    with atheris.instrument_imports(include=["ecolang"]):
        from fuzz.targets import TARGETS

        target = TARGETS[sys.argv.pop(1)]
        for seed in target.seeds():  # Loads the code now, outside the time limit of an input.
            target.run(seed)
        atheris.Setup(sys.argv, target.run)
        atheris.Fuzz()


if __name__ == "__main__":
    main()
