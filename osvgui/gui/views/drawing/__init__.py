"""What every figure is made of: marks, labels, legends, axes and plots. Knows nothing of missions."""
