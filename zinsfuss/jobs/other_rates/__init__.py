"""What is it at another rate, which rate lies behind it, and which method says so best?"""
