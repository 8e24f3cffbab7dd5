"""Local searches that find short schedules without the store. `auto` runs them; they prove nothing."""
