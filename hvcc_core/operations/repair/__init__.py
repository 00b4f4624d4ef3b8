"""Retimes the trips that have departed. Real trains wait, so these queue, run late or start again.

There are two queues, first at the mines and then at the port. At each, a trip that can keep its
place does, and the others take the earliest room that is left.
"""

from hvcc_core.operations.repair.trips import Repairs, repair_departed

__all__ = ["Repairs", "repair_departed"]
