"""The methods in Christen 1930."""
