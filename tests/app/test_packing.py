"""What the server packs is what the page's script unpacks."""

import json
import shutil
import subprocess
import zlib

import numpy as np
import pytest

from explorer.app.plots.shown_transfers import LOCUS_LONGITUDES
from explorer.app.rendering.packing import packed
from explorer.app.rendering.quantising import Smooth
from explorer.app.rendering.timeline import locus_bits
from tests.browser.driver import ROOT

_UNPACK = """
import {readFileSync} from "node:fs"
import {unpacked} from "./assets/js/plots/packing.js"
const [picture, parts] = JSON.parse(readFileSync(0, "utf8"))
for (const part of parts) part.bytes = Uint8Array.from(part.bytes)
const plain = (_, value) => (ArrayBuffer.isView(value) ? Array.from(value, String) : value)
console.log(JSON.stringify(unpacked(picture, parts), plain))
"""
needs_node = pytest.mark.skipif(not shutil.which("node"), reason="put Node.js on PATH")
TIMES = np.linspace(0.0, 40.0, 1000)
WAVE = np.array([TIMES, 42164 + np.sin(TIMES)])


def unpacked(picture, parts):
    sent = json.dumps([picture, parts], default=np.ndarray.tolist)
    command = ["node", "--input-type=module", "-e", _UNPACK]
    return json.loads(subprocess.check_output(command, input=sent, text=True, cwd=ROOT))


def test_a_packed_picture_keeps_its_arrays_aligned_and_spells_what_json_lacks():
    odd, wide, image = np.float32([1, np.nan, 3]), np.array([1 + 1e-12, 2.0]), np.ones((2, 3), np.uint32)
    ends = (np.float32(-np.inf), np.int64(2), np.nan)
    message, (part, *_) = packed({"odd": odd, "wide": wide, "image": image, "ends": ends})
    read = json.loads(message["text"])
    for name, array in (("odd", odd), ("wide", wide)):
        size, start, count = read[name]["$array"]
        assert start % size == 0
        np.testing.assert_array_equal(np.frombuffer(part["bytes"], f"<f{size}", count, start), array, strict=True)
    assert len(message["images"]) == 1 and message["images"][read["image"]["$image"]] is image
    assert read["ends"] == [{"$number": "-Infinity"}, 2, {"$number": "NaN"}]


@needs_node
def test_smooth_rows_arrive_within_their_stated_error_and_with_their_gaps():
    noise = np.random.default_rng(0).uniform(-1, 1, (3, 300))
    broken = np.array([np.where(np.sin(TIMES) > 0.1, 1e9 + TIMES, np.nan), np.full(1000, np.inf), 0 * TIMES])
    cases = {
        "wave": Smooth(WAVE, 24, "exact"),
        "overflowing": Smooth(noise * [[1e-200], [1], [1e200]], 30, "edelbaum"),
        "table": Smooth(noise, 15, "exact", lags=(3, 3, 144), interleaved=True),
        "planar": Smooth(np.array([[0.3, 1.7, 0, 0]]), 12),
        "broken": Smooth(broken, 12),
    }
    found = unpacked(*packed(cases))
    for name, smooth in cases.items():
        values, finite = np.array(found[name], float), np.isfinite(smooth.rows)
        rows = values.reshape(-1, len(smooth.rows)).T if smooth.interleaved else values.reshape(smooth.rows.shape)
        np.testing.assert_array_equal(np.isnan(rows), ~finite)
        for row, sent, known in zip(rows, smooth.rows, finite, strict=True):
            bound = 2.0**-smooth.bits * np.abs(sent[known] - sent[known][:1]).max(initial=0)
            assert (np.abs(row[known] - sent[known]) <= bound).all() and not row[sent == 0].any()


def test_a_thin_locus_is_sent_more_precisely():
    longitudes = LOCUS_LONGITUDES[:, 0]
    circle = np.column_stack([np.cos(longitudes), np.sin(longitudes), 0 * longitudes])
    bits = [locus_bits(np.array([circle, circle * [1, minor, 1]])) for minor in (1, 1e-3, 0, np.nan)]
    assert bits == [15, 21, 25, 25]


@needs_node
def test_only_the_part_of_a_changed_method_differs_and_mixed_parts_are_not_drawn():
    (_, before), (picture, after) = (
        packed({"quick": Smooth(WAVE, 24, "averaged"), "slow": Smooth(WAVE**power, 24, "exact")}) for power in (1, 2)
    )
    assert [index for index, part in enumerate(after) if part["checksum"] != before[index]["checksum"]] == [3]
    assert len(zlib.compress(after[3]["bytes"], 1)) < WAVE.astype(np.float32).nbytes / 4
    assert unpacked(picture, before) is None
