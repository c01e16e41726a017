"""Files written from transfers."""
