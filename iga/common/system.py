"""What differs between operating systems.

Read these as `system.NAME`, so that a test can give the code another system's behaviour.
"""

import sys

CAN_FORK = sys.platform == "linux"  # On macOS, system libraries do not survive a fork.
# Whether a process that is still running shows the CPU time of its children that have ended.
TIMES_ENDED_CHILDREN = sys.platform not in ("darwin", "win32")
CPU_TICK_SECONDS = 1 / 64 if sys.platform == "win32" else 0.0  # The CPU clock's step.
CAN_SIGNAL = sys.platform != "win32"  # Windows ends a program at once, in place of SIGTERM.
