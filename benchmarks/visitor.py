"""A visitor without a browser: it speaks Streamlit's own protocol to a server on this machine."""

import json
import re
import time
from contextlib import ExitStack
from typing import Any, Self

import httpx
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.Common_pb2 import FileURLsRequest
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.proto.WidgetStates_pb2 import WidgetState
from websockets.sync.client import connect
from websockets.typing import Subprotocol

from lorenz_dashboard.reports.browser.payload import unpacked

from .serving import Server

_CONFIRM, _CURVE = "confirm", "the curve"


class Visitor:
    """`waits` holds the seconds that each action took to finish drawing.

    `names_heard` holds every match of the pattern `listening_for` in what the server sent.
    """

    def __init__(self, server: Server, listening_for: bytes = b"(?!)") -> None:
        self._listening_for = listening_for
        self._closing = ExitStack()
        self._web = self._closing.enter_context(
            httpx.Client(base_url=server.url, trust_env=False, timeout=60)
        )
        self._web.get("/_stcore/health")
        self._socket = self._closing.enter_context(
            connect(
                server.url.replace("http", "ws") + "/_stcore/stream",
                subprotocols=[Subprotocol("streamlit")],
                max_size=None,
                proxy=None,
                ping_interval=None,
            )
        )
        self._page = self._page_hash = self._session = self._polling = self._offered = ""
        self._widgets: dict[str, tuple[str, str]] = {}
        self._states: dict[str, WidgetState] = {}
        self.readouts: dict[str, str] = {}
        self.waits: list[float] = []
        self.errors: list[str] = []
        self.names_heard: set[bytes] = set()
        self._curve: dict[str, Any] = {}

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._closing.close()

    def _receive(self) -> ForwardMsg:
        raw = self._socket.recv(timeout=60)
        assert isinstance(raw, bytes)
        message = ForwardMsg.FromString(raw)
        kind, element = message.WhichOneof("type"), message.delta.new_element
        if kind == "new_session":
            self._session = message.new_session.initialize.session_id
        elif kind == "navigation":
            self._page_hash = message.navigation.page_script_hash
        elif kind == "auto_rerun":
            self._offered = message.auto_rerun.fragment_id
        elif name := element.WhichOneof("type"):
            part = getattr(element, name)
            self.names_heard.update(re.findall(self._listening_for, raw))
            if name == "bidi_component":
                self._see(part.id, unpacked(json.loads(part.json)), message.delta.fragment_id)
            elif name == "metric":
                self.readouts[part.label] = part.body
            elif name == "exception" or (name == "alert" and part.format == part.ERROR):
                self.errors.append(str(part))
            elif name == "file_uploader":
                self._widgets["file"] = part.id, message.delta.fragment_id
            elif getattr(part, "id", ""):  # it ends with the control's key, and that with the setting's name
                self._widgets[part.id.rpartition("/")[2]] = part.id, message.delta.fragment_id
        return message

    def _see(self, identity: str, payload: dict[str, Any], fragment: str) -> None:
        if "stops" in payload:
            self._curve, self._widgets[_CURVE] = payload, (identity, fragment)
            for common, own in zip(payload["readouts"], self.stop["readouts"], strict=True):
                readout = common | own
                self.readouts[readout["label"]] = readout["text"]

    @property
    def stop(self) -> dict[str, Any]:
        """What the page says where the marker is."""
        return self._curve["stops"][self._curve["at"]]

    @property
    def sees_progress(self) -> bool:
        """Whether the page is still waiting for its intervals."""
        return bool(self._polling)

    def _run(self, fragment: str = "", *, timed: bool = True) -> None:
        request, start = BackMsg(), time.perf_counter()
        request.rerun_script.page_name, request.rerun_script.fragment_id = self._page, fragment
        request.rerun_script.page_script_hash = self._page_hash
        request.rerun_script.is_auto_rerun = not timed
        request.rerun_script.widget_states.widgets.extend(self._states.values())
        if timed:
            self.readouts = {}
        self._socket.send(request.SerializeToString())
        while True:
            message = self._receive()
            if (
                message.WhichOneof("type") == "script_finished"
                and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN
            ):
                break
        if message.script_finished == ForwardMsg.FINISHED_SUCCESSFULLY:
            self._polling = self._offered
        self._offered = ""
        if timed:
            self.waits.append(time.perf_counter() - start)

    def open(self, page: str) -> None:
        self._page, self._page_hash, self._widgets, self._states = page, "", {}, {}
        self._run()

    def choose(self, name: str, option: str) -> None:
        """Press one of a row of buttons, by the name of its setting."""
        self._set(name, string_array_value={"data": [option]})

    def _set(self, name: str, **value: Any) -> None:
        identity, fragment = self._widgets[name]
        self._states[identity] = WidgetState(id=identity, **value)
        self._run(fragment)

    def drag(self, along: float) -> None:
        """Let go of the marker, this share of the way through its stops."""
        stop = self._curve["stops"][int(along * len(self._curve["stops"]))]
        settled = {"setting": stop["setting"], "turn": self._curve["turn"] + 1}
        self._set(_CURVE, json_value=json.dumps({"settled": settled}))
        if self.stop["text"] != stop["text"]:
            self.errors.append(f"let go at {stop['text']}, but the page is at {self.stop['text']}")

    def upload(self, name: str, content: bytes) -> None:
        self._socket.send(
            BackMsg(
                file_urls_request=FileURLsRequest(request_id="1", file_names=[name], session_id=self._session)
            ).SerializeToString()
        )
        while (message := self._receive()).WhichOneof("type") != "file_urls_response":
            pass
        (urls,) = message.file_urls_response.file_urls
        token = {"X-Xsrftoken": self._web.cookies["_streamlit_xsrf"]}
        self._web.put(urls.upload_url, files={"file": (name, content)}, headers=token).raise_for_status()
        self._set(
            "file",
            file_uploader_state_value={
                "uploaded_file_info": [
                    {"name": name, "size": len(content), "file_id": urls.file_id, "file_urls": urls}
                ]
            },
        )
        if check := self._widgets.pop(_CONFIRM, None):  # the reading is right, so its owner confirms it
            identity, fragment = check
            self._states[identity] = WidgetState(id=identity, trigger_value=True)
            self._run(fragment)
            del self._states[identity]

    def pause(self, seconds: float) -> None:
        """Do nothing, except poll a progress bar as the browser would."""
        end = time.monotonic() + seconds
        while (left := end - time.monotonic()) > 0:
            time.sleep(min(left, 0.5))
            if self._polling and left > 0.5:
                self._run(self._polling, timed=False)
