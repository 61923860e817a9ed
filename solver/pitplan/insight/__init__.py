"""What a result means, in a planner's words. The sheets and the terminal share all of it."""

from pitplan.insight.bottleneck import holding_back
from pitplan.insight.difference import changes
from pitplan.insight.verdict import describe, status_words, why_impossible

__all__ = ["changes", "describe", "holding_back", "status_words", "why_impossible"]
