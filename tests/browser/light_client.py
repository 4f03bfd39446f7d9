"""Speaks to a server on loopback as a browser tab does, at a small part of a browser's cost."""

import http.client
import json
import re
import socket
from contextlib import ExitStack
from http.cookies import SimpleCookie

from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.sync.client import connect

PATIENCE = 300  # seconds
BOUNDARY = "light-client"


class LightClient:
    """After each action, `elements` are those of the page, as pairs of kind and message."""

    def __init__(self, port):
        self.port, self.socket, self.elements = port, None, []
        self.cookies, self.query, self.page, self.session = {}, "", "", ""
        self._open = ExitStack()

    def connect(self, page):
        """Like opening the tab's address, or refreshing it."""
        self.close()
        health = self._request("GET", "/_stcore/health", {})
        for header in health.getresponse().headers.get_all("Set-Cookie", ()):
            self.cookies |= {name: each.value for name, each in SimpleCookie(header).items()}
        health.close()
        opening = connect(
            f"ws://127.0.0.1:{self.port}/_stcore/stream",
            sock=socket.create_connection(("127.0.0.1", self.port)),
            subprotocols=["streamlit"],
            additional_headers=self._cookie,
            max_size=None,
            open_timeout=PATIENCE,
            ping_interval=None,
        )
        self.socket = self._open.enter_context(opening)
        self.go_to(page)

    def close(self):
        self._open.close()

    def go_to(self, page):
        self.page = page
        self._run(BackMsg())

    def type(self, key, text):
        message = BackMsg()
        message.rerun_script.widget_states.widgets.add(id=self.widget(key).id, string_value=text)
        self._run(message)

    def upload(self, key, name, content):
        message = BackMsg()
        message.file_urls_request.session_id = self.session
        message.file_urls_request.file_names.append(name)
        self.socket.send(message.SerializeToString())
        while not (reply := self._receive()).HasField("file_urls_response"):
            pass
        (urls,) = reply.file_urls_response.file_urls
        head = f'--{BOUNDARY}\r\nContent-Disposition: form-data; name="file"; filename="{name}"'
        body = f"{head}\r\n\r\n".encode() + content + f"\r\n--{BOUNDARY}--\r\n".encode()
        request = self.begin_upload(urls.upload_url, len(body))
        request.send(body)
        assert request.getresponse().status == 204
        request.close()

        message = BackMsg()
        state = message.rerun_script.widget_states.widgets.add(id=self.widget(key).id)
        state.file_uploader_state_value.uploaded_file_info.add(
            name=name, size=len(content), file_id=urls.file_id, file_urls=urls
        )
        self._run(message)

    def begin_upload(self, path, length):
        headers = {
            "Content-Type": f"multipart/form-data; boundary={BOUNDARY}",
            "Content-Length": str(length),
            "X-Xsrftoken": self.cookies["_streamlit_xsrf"],
        }
        return self._request("PUT", path, headers | self._cookie)

    def widget(self, key):
        return next(each for _, each in self.elements if f"-{key}" in getattr(each, "id", ""))

    @property
    def text(self):
        bodies = [
            each.body for kind, each in self.elements if kind in ("markdown", "html", "alert")
        ]
        seen = [body for body in bodies if not body.startswith(("<script>", "<style>"))]
        return "\n".join(seen).replace("\u2060\\", "")

    @property
    def _cookie(self):
        return {"Cookie": "; ".join(f"{name}={value}" for name, value in self.cookies.items())}

    def _request(self, method, path, headers):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=PATIENCE)
        connection.request(method, path, headers=headers)
        return connection

    def _receive(self):
        return ForwardMsg.FromString(self.socket.recv(PATIENCE))

    def _run(self, message):
        message.rerun_script.page_name, message.rerun_script.query_string = self.page, self.query
        self.socket.send(message.SerializeToString())
        while True:
            reply = self._receive()
            if reply.HasField("new_session"):
                self.session = reply.new_session.initialize.session_id or self.session
                self.elements = []
            elif kind := reply.delta.new_element.WhichOneof("type"):
                self.elements.append((kind, element := getattr(reply.delta.new_element, kind)))
                if kind == "html" and element.body.startswith("<script>"):
                    self._do_as_the_script_says(element.body)
            elif reply.HasField("script_finished") and (
                reply.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
            ):
                return

    def _do_as_the_script_says(self, script):
        if not (told := re.search(r"\}\)\((\{.*\})\);", script)):
            return  # another script, which only loads Plotly
        facts = json.loads(told[1])
        self.cookies[facts["cookie"]] = facts["secret"]
        self.query = f"{facts['parameter']}={facts['tab']}"
