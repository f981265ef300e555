"""Keeps the data of recent jobs open, so that jobs with the same data share it."""

from collections import OrderedDict

from ecorun.josh.data.layers import FileLayers
from ecorun.josh.data.usage import Usage
from ecorun.josh.job import Job

_MOST_OPEN = 8


class OpenLayers:
    def __init__(self) -> None:
        self._open: OrderedDict[str, FileLayers] = OrderedDict()
        self._usage = Usage()

    def of(self, job: Job) -> FileLayers:
        key = job.data_key()
        if key not in self._open:
            network = job.options.allow_network
            layers = job.program.layers
            self._open[key] = FileLayers(layers, job.simulation, job.working_folder, network)
        self._open.move_to_end(key)
        return self._open[key]

    def usage(self) -> Usage:
        """What has been read so far, of files that are closed by now too."""
        for layers in self._open.values():
            self._usage.merge(layers.usage())
        return self._usage

    def merge(self, usage: Usage) -> None:
        self._usage.merge(usage)

    def trim(self, keep: int = _MOST_OPEN) -> None:
        """Closes all but the latest. No run that uses the others may be under way."""
        while len(self._open) > keep:
            _, layers = self._open.popitem(last=False)
            self._usage.merge(layers.usage())
            layers.close()

    def close(self) -> None:
        self.trim(0)
