"""Whether stored food is still safe: its temperatures, growth and the rules, joined."""

from shared_models.holding.plan import Plan, read_plan
from shared_models.holding.watch import Watch

__all__ = ["Plan", "Watch", "read_plan"]
