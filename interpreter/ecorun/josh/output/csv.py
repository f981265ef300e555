"""A CSV file: a heading, and then the lines that the replicates have made."""

from ecorun.josh.output.formats import Contents
from ecorun.josh.output.table import SPECIES
from ecorun.spreadsheet import csv_field


class Writer:
    def __init__(self, path: str, contents: Contents) -> None:
        layout = contents.layout
        positions = list(layout.positions(contents.grid._replace(columns=0, rows=0)))
        species = [SPECIES] if layout.names_species else []
        headings = [*layout.headings(positions), *species, *positions, "step", "replicate"]
        headings += layout.closing_headings(contents.simulation)
        self._file = open(path, "wb")  # noqa: SIM115
        self._file.write(",".join(map(csv_field, headings)).encode() + b"\n")

    def write(self, replicate: int, step: int, data: bytes) -> None:
        self._file.write(data)

    def close(self) -> None:
        self._file.close()
