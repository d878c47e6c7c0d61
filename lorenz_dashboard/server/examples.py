"""Working out every page's opening example at start-up, so that no visitor is the first to ask for it.

A visitor without a browser opens each page in turn. So whatever a page remembers is filled by the page's own
code. Setting LORENZ_LAB_WARM_UP=0 turns this off.
"""

import asyncio
import os
from itertools import product

from lorenz_dashboard.catalogue import PAGE_ENTRIES

from .fallback import or_else
from .startup import compress_first_scripts

SWITCH = "LORENZ_LAB_WARM_UP"
_OTHER_LEVELS = (90, 99)  # of confidence: a class that tries them together would otherwise wait for each


async def work_out_examples() -> None:
    if os.environ.get(SWITCH) == "0":
        return
    await asyncio.to_thread(compress_first_scripts)
    with or_else("each example is worked out when it is first opened"):
        from .pretended_visitor import open_page

        for page in ("", *PAGE_ENTRIES):
            await open_page(page)
        for (page, entry), level in product(PAGE_ENTRIES.items(), _OTHER_LEVELS):
            if entry.examples:
                await open_page(page, f"example={entry.first_example}&level={level}")
        print("The examples are ready.", flush=True)
