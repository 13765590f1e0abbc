"""What a contract pays, as a list of parts, and the engines that value it."""
