"""Experiments in which every solver replays the baseline's tree."""
