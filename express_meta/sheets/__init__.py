"""Tables for people, with no knowledge of any schema, and their two forms: a workbook and a page."""
