"""One visitor's thread must not silence another's warnings, or put data in the log."""

import threading
import warnings

import numpy as np
import pytest

from lorenz_core.models.glm import run_glm
from lorenz_core.quiet import quietly
from lorenz_dashboard.processes.logs import log_warnings


def test_quiet_holds_only_in_its_own_thread_and_block():
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        with quietly():
            warnings.warn("inside", stacklevel=1)
            other = threading.Thread(target=warnings.warn, args=["another thread"])
            other.start()
            other.join()
        warnings.warn("afterwards", stacklevel=1)
    assert [str(warning.message) for warning in heard] == ["another thread", "afterwards"]


def test_our_fit_is_quiet_and_the_users_own_still_warns():
    from statsmodels.genmod.families import Poisson
    from statsmodels.genmod.generalized_linear_model import GLM

    matrix, counts = np.array([[1.0, 0], [1, 1], [1, 2]]), np.array([2.0, 4, 8])
    with warnings.catch_warnings(record=True) as heard:
        warnings.simplefilter("always")
        assert run_glm(matrix, counts, "count")[0] == pytest.approx(np.log([2, 2]))
        assert heard == []
        GLM(counts, matrix, Poisson()).fit()
        assert "separation" in str(heard[0].message)


def test_the_server_undoes_a_librarys_leaked_filter_and_logs_no_message(caplog):
    with warnings.catch_warnings():
        warnings.simplefilter("always")
        restore_filters = log_warnings()
        # What two threads inside pandas can do: the first to enter is the first to leave.
        first, second = warnings.catch_warnings(action="ignore"), warnings.catch_warnings(action="ignore")
        first.__enter__()
        second.__enter__()
        first.__exit__()
        second.__exit__()
        warnings.warn("lost", stacklevel=1)
        assert caplog.messages == []
        restore_filters()
        warnings.warn("a secret", stacklevel=1)
    (message,) = caplog.messages
    assert message.startswith(f"UserWarning at {__file__}") and "secret" not in message
