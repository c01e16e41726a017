"""Thirty users on loopback, each moving a slider every two seconds while one runs the 1044-revolution solve;
then thirty who arrive at once.

The users speak Bokeh's websocket protocol as the page does, without a browser, which could not run thirty times on
the server's own two cores. An update is timed from the slider's message to the arrival of the new plots' data.
"""

import asyncio
import json
import random
import re
import time

import numpy as np
import psutil
from tornado.httpclient import AsyncHTTPClient
from tornado.websocket import websocket_connect

from tests.benchmarks.timing import report
from tests.browser.driver import PAPER, serving

USERS, SECONDS = 30, 30


def _objects(node, parent=None):
    """Each model in a serialised document, with the model that holds it."""
    if isinstance(node, dict) and node.get("type") == "object":
        yield node, parent
        parent = node
    for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
        yield from _objects(child, parent)


def _rows(node):
    return str(node.get("attributes", {}).get("rows"))


class User:
    async def open(self, url, query=PAPER):
        page = (await AsyncHTTPClient(max_clients=USERS).fetch(url + query, request_timeout=120)).body.decode()
        token = re.search(r'"token":"([^"]+)"', page)[1]
        self.socket = await websocket_connect(
            f"ws{url[4:]}ws", subprotocols=["bokeh", token], compression_options={}, max_message_size=2**26
        )
        await self.until('"ACK"')
        await self.send("PULL-DOC-REQ", {})
        document = json.loads(await self.until('"roots"'))
        self.form = next(parent["id"] for node, parent in _objects(document) if '"target.a"' in _rows(node))
        await self.event("document_ready", [])
        return self

    async def send(self, kind, content):
        for part in ({"msgid": str(random.random()), "msgtype": kind}, {}, content):
            await self.socket.write_message(json.dumps(part))

    async def event(self, name, entries):
        event = {"type": "event", "name": name, "values": {"type": "map", "entries": entries}}
        await self.send(
            "PATCH-DOC", {"events": [{"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": event}]}
        )

    async def until(self, words):
        while True:
            message = await asyncio.wait_for(self.socket.read_message(), 120)
            assert message is not None, "the server closed the connection"
            if isinstance(message, str) and words in message:
                return message

    async def slide(self, field, value, answer='"picture"'):
        start, change = time.perf_counter(), [["field", field], ["text", str(value)], ["final", True]]
        await self.event("data_event", [["model", {"id": self.form}], ["data", {"type": "map", "entries": change}]])
        await self.until(answer)
        return time.perf_counter() - start


async def _sliding(user, seed, seconds):
    chance, times, begun = random.Random(seed), [], time.perf_counter()
    await asyncio.sleep(2 * chance.random())
    while time.perf_counter() - begun < seconds:
        times.append(await user.slide("target.a", round(chance.uniform(1.7, 2.3), 4)))
        await asyncio.sleep(max(0.0, 2 - times[-1]) + chance.uniform(-0.1, 0.1))
    return times


async def _solving(user, solved):
    for step in range(1000):
        solved.append(await user.slide("target.a", 42100 + step, "local minimum"))


async def _arriving(url):
    """Seconds from asking for the bare address to its document, and to the exact optimum on its page."""
    start = time.perf_counter()
    user = await User().open(url, "")
    opened = time.perf_counter() - start
    while (
        not re.search(r"too high.*reference", message := await user.until("The transfer takes"))
        or "<progress" in message
    ):
        pass
    return user, opened, time.perf_counter() - start


async def _longest_silence(url, meanwhile):
    """How long the process answers no one, by the echoes of the pages' heartbeat socket."""
    socket, longest = await websocket_connect(f"ws{url[4:]}pulse/ws"), 0.0
    task = asyncio.ensure_future(meanwhile)
    while not task.done():
        start = time.perf_counter()
        await socket.write_message("")
        await socket.read_message()
        longest = max(longest, time.perf_counter() - start)
        await asyncio.sleep(0.005)
    socket.close()
    return longest, task.result()


async def _arrivals(server, update):
    """`update` is a lone user's slider step, in seconds."""
    alone = []
    for _ in range(8):
        silence, (user, *times) = await _longest_silence(server.url, _arriving(server.url))
        alone.append([silence, *times])
        user.socket.close()
        await asyncio.sleep(0.5)
    silence, opened, solved = np.median(alone[1:], axis=0)
    note = f"{1e3 * opened:.0f} ms, of which the longest stall is {1e3 * silence:.0f} ms"
    report("opening a page, in a lone user's updates", opened / update, note=note)
    arrivals = asyncio.gather(*(_arriving(server.url) for _ in range(USERS)))
    silence, arrived = await _longest_silence(server.url, arrivals)
    users, pages, answers = zip(*arrived, strict=True)
    note = f"{max(pages):.1f} s; the longest stall is {silence:.1f} s"
    report(f"{USERS} arrivals at once, to the last page, in lone openings", max(pages) / opened, note=note)
    note = f"{max(answers):.1f} s and {solved:.2f} s"
    report("and to the last exact optimum, in a lone arrival's", max(answers) / solved, note=note)
    for user in users:
        user.socket.close()


async def _measure(server):
    def memory():
        process = psutil.Process(server.process.pid)
        return (
            sum(getattr(info := each.memory_full_info(), "pss", info.uss) for each in (process, *process.children()))
            / 2**20
        )

    heavy = await User().open(server.url, "?preset=mission-leo-geo-j2&methods=exact&table=full")
    await heavy.until("local minimum")
    first = await User().open(server.url)
    lone = [await first.slide("target.a", 1.7 + 0.01 * step) for step in range(60) if not await asyncio.sleep(0.3)]
    before = memory()
    users = [first] + [await User().open(server.url) for _ in range(USERS - 1)]
    solved = []
    background = asyncio.create_task(_solving(heavy, solved))
    crowd = np.concatenate(await asyncio.gather(*(_sliding(user, seed, SECONDS) for seed, user in enumerate(users))))
    background.cancel()
    alone, together = np.percentile(lone, 95), np.percentile(crowd, 95)
    note = f"{1e3 * together:.0f} ms and {1e3 * alone:.0f} ms; {len(crowd)} updates, {len(solved)} long solves done"
    report("95th-percentile update, in a lone user's", together / alone, 3, note=note)
    report("MB a user", (memory() - before) / (USERS - 1), 15)
    for user in (*users, heavy):
        user.socket.close()
    await _arrivals(server, np.median(lone))
    marks = []
    for _ in range(3):
        for _ in range(50):
            user = await User().open(server.url)
            await user.slide("target.a", 2.1)
            user.socket.close()
        await asyncio.sleep(15)
        marks.append(memory())
    report(
        "MB gained over 100 opens and closes, after 50",
        marks[2] - marks[0],
        note=" → ".join(f"{mark:.0f}" for mark in marks),
    )
    report("errors in the server's log", server.log().count("Traceback"), 0)


def run():
    with serving() as server:
        asyncio.run(_measure(server))
