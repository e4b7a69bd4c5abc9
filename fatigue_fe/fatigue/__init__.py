"""Strength: S-N curves, treated toes, and Miner's sum."""
