"""Systems with symbols. `symbolic` gives formulas, and `parameters` cuts a range into `pieces`."""
