"""What annuities, insurances and premiums are worth."""
