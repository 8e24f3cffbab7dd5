"""What people read: terminal tables, CSV files and plots."""
