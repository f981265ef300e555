"""What can be known of data files without NumPy: dates, headers, and tables as text."""
