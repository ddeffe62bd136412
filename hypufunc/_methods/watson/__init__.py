"""Watson's lemma, for one parameter that is small beside the others."""
