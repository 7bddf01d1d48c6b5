"""Daily lists: tables without coordinates and pasted chat text, whose farmers are found in a farm book."""
