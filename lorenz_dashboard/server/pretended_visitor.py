"""A visitor without a browser. It uses private names of Streamlit, so import it only within `or_else`."""

import asyncio

from streamlit import runtime
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSessionState

_PAUSE = 0.5  # seconds between looks at a page whose intervals are still to come


class _Listener:
    """Stands where a browser's connection would, and hears only how a run ends."""

    client_context = None

    def __init__(self) -> None:
        self.finished = asyncio.Event()
        self.shows_progress = False

    def write_forward_msg(self, msg: ForwardMsg) -> None:
        kind = msg.WhichOneof("type")
        if kind == "auto_rerun":
            self.shows_progress = True
        elif kind == "script_finished" and msg.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
            self.finished.set()


def _someone_is_waiting(server: runtime.Runtime, own: str) -> bool:
    sessions = (each.session for each in server._session_mgr.list_active_sessions())
    return any(each.id != own and each._state == AppSessionState.APP_IS_RUNNING for each in sessions)


async def open_page(page: str, query: str = "") -> None:
    """Run a page until its intervals are in. A run starts only while no real visitor's is under way."""
    server, listener, request = runtime.get_instance(), _Listener(), BackMsg()
    request.rerun_script.page_name, request.rerun_script.query_string = page, query
    session = server.connect_session(listener, user_info={})
    try:
        while True:
            while _someone_is_waiting(server, session):
                await asyncio.sleep(_PAUSE)
            listener.finished.clear()
            listener.shows_progress = False
            server.handle_backmsg(session, request)
            await listener.finished.wait()
            if not listener.shows_progress:
                return
            await asyncio.sleep(_PAUSE)
    finally:
        server.close_session(session)
