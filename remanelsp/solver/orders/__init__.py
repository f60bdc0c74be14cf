"""Orders from today's stock that lead into the cycle. docs/orders.md describes the method."""
