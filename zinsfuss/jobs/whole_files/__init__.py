"""What is each row of this file worth, and what is the whole file worth?"""
