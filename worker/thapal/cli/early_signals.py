"""Imported before anything slow: a SIGHUP that comes while the worker is starting must not kill it."""

import signal
import sys
import threading

if sys.argv[1:2] == ["work"] and threading.current_thread() is threading.main_thread():
    signal.signal(signal.SIGHUP, signal.SIG_IGN)  # nothing is lost, as the files have yet to be read
