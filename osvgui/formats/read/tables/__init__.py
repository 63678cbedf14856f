"""Tables, as text or in a workbook: their cells, their titles, and what each column means."""
