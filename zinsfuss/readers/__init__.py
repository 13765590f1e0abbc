"""What people type or hold in files, read into the library's own values."""
