"""Questions about a schedule: what it achieves, what it leaves behind, and what could change."""
