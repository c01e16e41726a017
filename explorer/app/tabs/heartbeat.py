"""The socket by which a tab knows that its server answers; see assets/js/connection.js."""

from tornado.websocket import WebSocketHandler

ROUTE = "/pulse/ws"  # it ends as Bokeh's sockets do, for proxies that pass only those


class Heartbeat(WebSocketHandler):
    max_message_size = 16

    def check_origin(self, origin: str) -> bool:
        return True  # `Origins` has done so

    def on_message(self, message: str | bytes) -> None:
        self.write_message("")
