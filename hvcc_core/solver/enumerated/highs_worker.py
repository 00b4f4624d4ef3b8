"""Runs `scipy.optimize.milp` as a script, so that the solve that started it can end it at once."""

import os
import pickle
import sys
import threading

from scipy.optimize import milp


def _exit_with_parent() -> None:
    os.read(0, 1)  # returns only when the parent's end of the pipe closes
    os._exit(1)


def main() -> None:
    answer = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # HiGHS sometimes prints
    arguments = pickle.load(sys.stdin.buffer)
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    pickle.dump(dict(milp(**arguments)), answer)
    answer.close()


if __name__ == "__main__":
    main()
