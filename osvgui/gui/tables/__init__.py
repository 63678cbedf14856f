"""The tables: satellites and OSVs as spreadsheets, and the grid that the plan and the import dialog share with them."""
