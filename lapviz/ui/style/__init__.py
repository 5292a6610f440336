"""The themes, and how numbers and formulas are written."""
