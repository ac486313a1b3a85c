"""Makes an authority file from a catalogue that has none: every personal mention is given to a person."""
