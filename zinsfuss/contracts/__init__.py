"""From a life table to expected payments: annuities, insurances, premiums, riders."""
