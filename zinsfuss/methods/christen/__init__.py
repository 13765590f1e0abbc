"""The methods of Christen's survey, which start from one rate."""
