import io
import pickle

import numpy as np

from ecolsp.server.runs.messages import HEADER_BYTES, Ended, Output, Progress
from ecolsp.server.runs.relay import OUTPUT_HEAD, OUTPUT_TAIL, Relay
from ecorun.job import RunResult, Series


def heard(act, result=None):
    stream = io.BytesIO()
    relay = Relay(stream)
    act(relay)
    relay.finish(Ended(result or RunResult()))
    stream.seek(0)
    events = []
    while size := int.from_bytes(stream.read(HEADER_BYTES)):
        events.append(pickle.loads(stream.read(size)))
    return events


def test_keeps_the_start_and_the_end_of_endless_output():
    lines = [f"line {number}\n" for number in range(300_000)]
    events = heard(lambda relay: list(map(relay.output, lines)))
    text, whole = "".join(each.text for each in events if isinstance(each, Output)), "".join(lines)
    assert text.startswith(whole[:OUTPUT_HEAD])
    assert text.endswith(whole[-OUTPUT_TAIL:])
    assert f"{len(whole) - OUTPUT_HEAD - OUTPUT_TAIL:,} characters are left out" in text
    assert len(text) < OUTPUT_HEAD + OUTPUT_TAIL + 200


def test_sends_only_the_latest_progress():
    events = heard(lambda relay: [relay.progress(step + 1, 50_000) for step in range(50_000)])
    assert events[-2] == Progress(50_000, 50_000)
    assert len(events) < 1000


def test_results_hold_only_what_json_can():
    values = np.array([1.5, np.nan, np.inf], dtype=np.float32)
    [ended] = heard(id, RunResult(series=[Series("a", "m", np.arange(3), values, values, values)]))
    [series] = ended.result.series
    assert repr((series.steps, series.mean)) == "([0, 1, 2], [1.5, None, None])"
