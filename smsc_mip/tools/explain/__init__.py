"""What each chosen item adds, and which client goes where."""

from smsc_mip.tools.explain.explanation import Explanation, explain

__all__ = ["Explanation", "explain"]
