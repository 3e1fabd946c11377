"""The report: one HTML page that needs no network and runs no script."""

from smsc_mip.report.page import require_report_name, save_report

__all__ = ["require_report_name", "save_report"]
