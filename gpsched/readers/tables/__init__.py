"""A sheet as farms: its layout, its columns and its rows."""
