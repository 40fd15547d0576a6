"""What the commands share: their options, measuring, reports and simulated data."""
