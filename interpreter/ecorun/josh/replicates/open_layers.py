"""Keeps the data of recent jobs open, so that jobs with the same data share it."""

from collections import OrderedDict

from ecorun.josh.data.layers import FileLayers
from ecorun.josh.job import Job

_MOST_OPEN = 8


class OpenLayers:
    def __init__(self) -> None:
        self._open: OrderedDict[str, FileLayers] = OrderedDict()
        self._closed_paths: set[str] = set()

    def of(self, job: Job) -> FileLayers:
        key = job.data_key()
        if key not in self._open:
            network = job.options.allow_network
            layers = job.program.layers
            self._open[key] = FileLayers(layers, job.simulation, job.working_folder, network)
        self._open.move_to_end(key)
        return self._open[key]

    @property
    def paths_read(self) -> frozenset[str]:
        return frozenset(self._closed_paths.union(*(e.paths_read for e in self._open.values())))

    def trim(self, keep: int = _MOST_OPEN) -> None:
        """Closes all but the latest. No run that uses the others may be under way."""
        while len(self._open) > keep:
            _, layers = self._open.popitem(last=False)
            self._closed_paths.update(layers.paths_read)
            layers.close()

    def close(self) -> None:
        self.trim(0)
