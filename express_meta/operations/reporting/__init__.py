"""`write_report`: what a file holds, as a workbook or a page."""
