"""What is a pension worth in money, beside a lump sum or another pension?"""
