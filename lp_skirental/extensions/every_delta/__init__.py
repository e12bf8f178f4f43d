"""OPT for every δ of one or two tails at once, exactly, with one proof for all of them."""
