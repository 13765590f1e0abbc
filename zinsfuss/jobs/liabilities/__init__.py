"""What is the liability in this report at another rate, on a curve, or a year later?"""
