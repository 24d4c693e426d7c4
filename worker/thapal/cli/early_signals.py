"""Imported before anything slow: a signal to reload must not kill a worker that is still starting."""

import signal
import sys
import threading

if sys.argv[1:2] == ["work"] and threading.current_thread() is threading.main_thread():
    for number in (signal.SIGHUP, signal.SIGUSR1):  # nothing is lost, as the files have yet to be read
        signal.signal(number, signal.SIG_IGN)
