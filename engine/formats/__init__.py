"""Files in and out: text tables, workbooks, field books and other programs' formats."""
