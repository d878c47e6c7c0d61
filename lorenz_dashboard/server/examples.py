"""Working out every page's opening example at start-up, so that no visitor is the first to ask for it.

A visitor without a browser opens each page in turn. So whatever a page remembers is filled by the page's own
code. Setting LORENZ_LAB_WARM_UP=0 turns this off.
"""

import asyncio
import os

from streamlit import runtime
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from streamlit.runtime.app_session import AppSessionState

from lorenz_dashboard.catalogue import PAGE_ENTRIES

from .fallback import or_else
from .startup import compress_first_scripts

SWITCH = "LORENZ_LAB_WARM_UP"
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


async def _open(server: runtime.Runtime, page: str) -> None:
    """Run a page until its intervals are in. A run starts only while no real visitor's is under way."""
    listener, request = _Listener(), BackMsg()
    request.rerun_script.page_name = page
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


async def work_out_examples() -> None:
    if os.environ.get(SWITCH) == "0":
        return
    await asyncio.to_thread(compress_first_scripts)
    with or_else("each example is worked out when it is first opened"):
        for page in ("", *PAGE_ENTRIES):
            await _open(runtime.get_instance(), page)
        print("The examples are ready.", flush=True)
