"""What is it worth? Annuities, insurances, premiums, reserves, riders and cash flows."""
